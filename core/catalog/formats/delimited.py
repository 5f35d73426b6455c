"""Delimited text: any separator, with titles, comments, units and footers around the data."""

from __future__ import annotations

import csv
import itertools
import re
from collections.abc import Iterator

from ...errors import InputError
from ..table import Table
from .builder import TableBuilder
from .layout import WHITESPACE, Layout, is_comment, is_value, split_line
from .text import MAX_LINE, TextFile

_CLOCK = re.compile(r"\d\d?:\d\d")
_SUMMARIES = ("total", "totals", "sum", "mean", "average")
_RULE = re.compile(r"[-=_+|\s]*")


def read_delimited(file: TextFile, layout: Layout) -> Table:
    """Return every row below the header. Columns with no header are field_1, field_2 and so on."""
    names = [name.strip() for name in layout.header] or [""] * layout.width
    builder, width = TableBuilder(file.path.name, names), len(names)
    spaced = layout.separator == WHITESPACE
    remarks: list[int] = []
    short: list[int] = []
    footer: list[tuple[int, list[str]]] = []  # lines that are rows only if more rows follow

    def add(number: int, cells: list[str]) -> None:
        if len(cells) == width:
            builder.add(number, cells)
        elif len(cells) > width:
            # Empty cells are harmless, and so is free text at the end of a spaced table's row.
            spills = any(
                map(is_value, cells[width - 1 :]) if spaced else map(str.strip, cells[width:])
            )
            last = layout.separator.join(cells[width - 1 :]).rstrip(layout.separator + " ")
            builder.add(number, [*cells[: width - 1], last], "more cells than the header" * spills)
        else:
            if not spaced and any(names[len(cells) :]):
                short.append(number)
            padded = cells + [""] * (width - len(cells))
            builder.add(number, padded, "fewer cells than the header" * spaced)

    for number, cells in records(file, layout, remarks):
        first = cells[0].strip()
        if first == names[0] and [cell.strip() for cell in cells] == names:
            continue  # the header again, where files were joined
        if spaced and len(cells) > width:
            cells = _join_date_and_clock(cells, layout)
        if first[:1].isalpha() and _may_be_footer(cells, width):
            footer.append((number, cells))
            continue
        while footer:
            add(*footer.pop(0))
        add(number, cells)

    if remarks or footer:
        numbers = sorted(remarks + [number for number, _ in footer])
        file.progress.info(f"Remarks below the header were passed over: {_line_list(numbers)}.")
    if short:
        file.progress.warn(
            f"{len(short)} rows have fewer cells than the header ({_line_list(short)}). Their last "
            "columns were left empty; check that no cell is missing before those."
        )
    return builder.table(layout.units)


def _may_be_footer(cells: list[str], width: int) -> bool:
    """Whether a row is a spreadsheet's totals, or a remark alone in its first cell."""
    if cells[0].strip(" :").lower() in _SUMMARIES:
        return True
    return width > 2 and not any(map(str.strip, cells[1:])) and not is_value(cells[0])


def _line_list(numbers: list[int]) -> str:
    return ", ".join(f"line {number}" for number in numbers[:3]) + ", ..." * (len(numbers) > 3)


def _join_date_and_clock(cells: list[str], layout: Layout) -> list[str]:
    """Mend a time written with a space in a table whose columns are parted by spaces."""
    clock = next((i for i, cell in enumerate(cells) if i and _CLOCK.match(cell)), 0)
    if not clock or layout.width != len(layout.header) + 1:
        return cells
    return [*cells[: clock - 1], f"{cells[clock - 1]} {cells[clock]}", *cells[clock + 1 :]]


def records(file: TextFile, layout: Layout, remarks: list[int]) -> Iterator[tuple[int, list[str]]]:
    """Yield each row's line number and cells, and note the lines that are comments."""
    separator = layout.separator
    lines = itertools.islice(enumerate(file.lines(), 1), layout.start, None)
    set_aside: list[int] = []
    for number, line in lines:
        if not line[:1].isalnum():
            if _RULE.fullmatch(line) or not line.replace(separator or " ", "").strip(' "'):
                continue
            if is_comment(line):
                cells = split_line(line, separator)
                is_a_row = len(cells) == layout.width > 1 and any(map(is_value, cells[1:]))
                (set_aside if is_a_row else remarks).append(number)
                continue
        if '"' in line and separator not in ("", WHITESPACE):
            yield number, _quoted_record(file, layout, number, line, lines)
        else:
            yield number, split_line(line, separator)
    if set_aside:
        file.progress.warn(
            f"{len(set_aside)} lines look like rows but begin with a comment mark, and were left "
            f"out ({_line_list(set_aside)}). Remove the mark if they should count."
        )


def _quoted_record(
    file: TextFile, layout: Layout, number: int, line: str, more: Iterator[tuple[int, str]]
) -> list[str]:
    """Read a row whose quoted cells may hold separators and line ends."""

    def pieces() -> Iterator[str]:
        yield line + "\n"
        length = len(line)
        for _, extra in more:
            cells, length = extra.split(layout.separator), length + len(extra)
            is_a_row = len(cells) >= layout.width and '"' not in extra and any(map(is_value, cells))
            if is_a_row or length > MAX_LINE:
                break
            yield extra + "\n"
        raise InputError(
            f"A quotation mark on line {number} of {file.path.name} is never closed, and would "
            "swallow the rows below. Close or remove it."
        )

    return next(csv.reader(pieces(), delimiter=layout.separator, skipinitialspace=True))
