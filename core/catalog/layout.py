"""Finding the separator, the header and the row of units in the first lines of a table."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from .names import is_known
from .numbers import tidy

WHITESPACE = " "
_SEPARATORS = ("\t", "|", ";", ",", WHITESPACE)
_COMMENT = re.compile(r"\s*(#(?!N/A)|%|//|!|<)")
# How a number, a date, a clock or a bearing begins.
_VALUE = re.compile(r"[-+]?[.,]?\d|[NS] ?\d")
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_UNIT = re.compile(
    r"[(\[].*[)\]]|k?m|(kilo)?met(er|re)s?|ft|deg\w*( [nsew]\w*)?|decimal degrees"
    r"|\u00b0 ?[nsew]?|rad|utc|gmt|iso.*|s|secs?|seconds|min|h|m[wlsbd]|y{2,4}.*|hh.*|dd.*|mm.*"
    r"|n ?m|dyne?.cm|%",
    re.IGNORECASE,
)


def is_comment(line: str) -> bool:
    """Return whether a line is a remark: it begins with #, %, //, ! or an HTML tag."""
    return bool(_COMMENT.match(line))


def split_line(line: str, separator: str) -> list[str]:
    """Return the cells of one line. With no separator, the line is one cell."""
    if separator == WHITESPACE:
        if '"' not in line:
            return line.split()
        return [bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(line)]
    if not separator:
        return [line.strip().strip('"')]
    if '"' not in line:
        return line.split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def is_value(cell: str) -> bool:
    """Return whether a cell looks like data rather than like a name."""
    return bool(_VALUE.match(tidy(cell)))


@dataclass(frozen=True)
class Layout:
    """Where a table's parts are.

    Attributes
    ----------
    header, units
        The cells of those rows, or nothing.
    start
        The index of the first line after them.
    width
        The usual number of cells in a row of data.
    """

    separator: str
    header: Sequence[str]
    units: Sequence[str]
    start: int
    width: int

    @property
    def known_names(self) -> int:
        """How many of the header's names are usual ones."""
        return sum(map(is_known, self.header))


def find_layout(lines: Sequence[str]) -> Layout:
    """Return the layout that makes most sense of the first lines of a file."""
    body = [line for line in lines if line.strip() and not is_comment(line)]
    options = []
    for separator in (*_SEPARATORS, ""):
        widths = Counter(
            len(split_line(line, separator)) for line in body if re.search(r"\d", line)
        )
        width, rows = (
            widths or Counter([len(split_line(line, separator)) for line in body] or [0])
        ).most_common(1)[0]
        if width > 1 or not separator:
            layout = find_header(
                [split_line(_uncommented(line), separator) for line in lines],
                [is_comment(line) for line in lines],
                width,
                separator,
            )
            regular = rows >= 0.6 * sum(widths.values())
            # With no usual name to go by, any true separator beats none.
            options.append(
                ((layout.known_names, bool(separator) and regular, bool(layout.header)), layout)
            )
    return max(options, key=lambda option: option[0])[1]


def _uncommented(line: str) -> str:
    return re.sub(r"^\s*(#+|%+|//|!) ?", "", line) if is_comment(line) else line


def find_header(
    rows: Sequence[Sequence[str]], comments: Sequence[bool], width: int, separator: str
) -> Layout:
    """Of the rows above the first values, the header has most usual names, or is the last."""

    def filled(row: Sequence[str]) -> int:
        return sum(bool(cell.strip()) for cell in row)

    data = [row for row, comment in zip(rows, comments) if not comment and len(row) == width]
    counts = sorted(count for row in data if (count := sum(map(is_value, row))))
    usual_values = counts[len(counts) // 2] if counts else 1
    first = next(
        (
            index
            for index, row in enumerate(rows)
            if not comments[index]
            and sum(map(is_value, row)) > usual_values / 2
            and len(row) > width / 2
            and sum(map(is_known, row)) < 2
        ),
        len(rows),
    )
    best, best_score = -1, (0, False)
    for index, row in enumerate(rows[:first]):
        known = sum(map(is_known, row))
        fits = abs(len(row) - width) <= (separator != "") and filled(row) > width / 2
        prose = separator == WHITESPACE and not fits
        score = (known, fits)
        possible = (fits and not comments[index]) or (known >= min(2, width) and not prose)
        if possible and score >= best_score and not (best >= 0 and _is_units(row, rows[best])):
            best, best_score = index, score
    if best < 0:
        return Layout(separator, (), (), first, width)
    after = next((i for i in range(best + 1, first) if filled(rows[i])), None)
    if after is not None and _is_units(rows[after], rows[best]):
        return Layout(separator, rows[best], rows[after], after + 1, width)
    return Layout(separator, rows[best], (), best + 1, width)


def _is_units(row: Sequence[str], header: Sequence[str]) -> bool:
    cells = [text for cell in row if (text := tidy(cell))]
    units = sum(bool(_UNIT.fullmatch(cell)) for cell in cells)
    return (
        len(row) <= len(header) + 1
        and units >= max(len(cells) / 2, 1)
        and not any(map(is_value, cells))
    )
