"""Finding the separator, the header and the row of units in the first lines of a table."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ..names import is_known
from ..numbers import tidy

WHITESPACE = " "
_SEPARATORS = ("\t", "|", ";", ",", WHITESPACE)
# Not #N/A or #VALUE!, which are cells; and a tag only if it is all there is on its line.
_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|%|//|!|(<[^<>]*>\s*)+$|```)")
_COMMENT_MARK = re.compile(r"^\s*(#+|%+|//|!) ?")
# How a number, a date, a clock or a bearing begins.
_VALUE = re.compile(r"[-+]?[.,]?\d|[NS] ?\d")
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_UNIT = re.compile(
    r"[(\[].*[)\]]|k?m|(kilo)?met(er|re)s?|ft|deg\w*( [nsew]\w*)?|decimal degrees"
    r"|\u00b0 ?[nsew]?|rad|utc|gmt|iso.*|s|secs?|seconds|min|h|m[wlsbd]|y{2,4}.*|hh.*|dd.*|mm.*"
    r"|n ?m|dyne?.cm|%|-",
    re.IGNORECASE,
)


def is_comment(line: str) -> bool:
    """Return whether a line is a remark: it begins with #, %, // or !, or is just markup."""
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
    header_is_comment: bool = False

    @property
    def known_names(self) -> int:
        """How many of the header's names are usual ones."""
        return sum(map(is_known, self.header))


def find_layout(lines: Sequence[str]) -> Layout:
    """Return the layout that makes most sense of the first lines of a file."""
    comments = [is_comment(line) for line in lines]
    bare = [
        _COMMENT_MARK.sub("", line) if comment else line for line, comment in zip(lines, comments)
    ]
    body = [i for i, line in enumerate(lines) if line.strip() and not comments[i]]
    body = [i for i in body if re.search(r"\d", lines[i])] or body
    options = []
    for separator in (*_SEPARATORS, ""):
        rows = [split_line(line, separator) for line in bare]
        width, usual = Counter([len(rows[i]) for i in body] or [0]).most_common(1)[0]
        if width > 1 or not separator:
            layout = find_header(rows, comments, width, separator)
            # With no usual name to go by, a separator that cuts most rows alike beats none.
            regular = bool(separator) and usual >= 0.6 * len(body)
            options.append(((layout.known_names, regular, bool(layout.header)), layout))
    return max(options, key=lambda option: option[0])[1]


def find_header(
    rows: Sequence[Sequence[str]], comments: Sequence[bool], width: int, separator: str
) -> Layout:
    """Of the rows above the first values, the header has most usual names, or is the last."""
    first = _first_data_row(rows, comments, width)
    above = [_with_units_joined(row) if separator == WHITESPACE else row for row in rows[:first]]
    best, best_score = -1, (0, False)
    for index, row in enumerate(above):
        known = sum(map(is_known, row))
        fits = abs(len(row) - width) <= (separator != "") and _filled(row) > width / 2
        prose = separator == WHITESPACE and not fits
        possible = (fits and not comments[index]) or (known >= min(2, width) and not prose)
        if possible and (known, fits) >= best_score and not (best >= 0 and _is_units(row)):
            best, best_score = index, (known, fits)
    if best < 0:
        return Layout(separator, (), (), first, width)
    below = next((index for index in range(best + 1, first) if _filled(rows[index])), None)
    if below is not None and _is_units(rows[below]):
        return Layout(separator, above[best], rows[below], below + 1, width, comments[best])
    return Layout(separator, above[best], (), best + 1, width, comments[best])


def _filled(row: Sequence[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _first_data_row(rows: Sequence[Sequence[str]], comments: Sequence[bool], width: int) -> int:
    """Return the first row with over half as many values as is usual, or the number of rows."""
    values = [0 if comment else sum(map(is_value, row)) for row, comment in zip(rows, comments)]
    counts = sorted(count for row, count in zip(rows, values) if count and len(row) == width)
    usual = counts[len(counts) // 2] if counts else 1
    for index, (row, count) in enumerate(zip(rows, values)):
        if count > usual / 2 and len(row) > width / 2 and sum(map(is_known, row)) < max(count, 2):
            return index
    return len(rows)


def _with_units_joined(words: Sequence[str]) -> list[str]:
    """Keep "Depth (km)" in one piece in a header whose names are parted by spaces."""
    names: list[str] = []
    for word in words:
        if names and word[:1] in "([":
            names[-1] += f" {word}"
        else:
            names.append(word)
    return names


def _is_units(row: Sequence[str]) -> bool:
    cells = [cell.strip() for cell in row if cell.strip()]
    units = sum(bool(_UNIT.fullmatch(cell)) for cell in cells)
    return units >= max(len(cells) / 2, 1) and not any(map(is_value, cells))
