"""Finding a table's columns, reading them as numbers, and keeping count of rows that fail."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable, Sequence

import numpy as np

from ..arrays import Bools, Floats
from ..errors import InputError, MissingColumn
from ..progress import DEFAULT_PROGRESS, Progress
from .names import NAMES, parse_header, unit_of
from .numbers import (
    OTHER_MARK,
    decimal_evidence,
    joined_texts,
    parse_cells,
    plain_numbers,
    tidy,
    tidy_all,
    to_number,
)
from .options import AUTO, ReadOptions
from .table import Cell, Table

_EXAMPLES = 3
_SAMPLE_ROWS = 2000

# Reads tidy text, given a function that reads a plain number in it.
Notation = Callable[[str, Callable[[str], float]], float]


def _plain(text: str, number: Callable[[str], float]) -> float:
    return number(text)


def degrees(text: str, number: Callable[[str], float]) -> float:
    """A `Notation`: a number with or without a degree sign."""
    return number(re.sub(r"\s*([\u00b0\u00ba]|deg\w*)$", "", text))


class Reader:
    """One pass over a table. The ``read_`` functions give NaN for a bad row, and record why here.

    Attributes
    ----------
    used
        The columns that have been read.
    """

    def __init__(
        self,
        table: Table,
        options: ReadOptions | None = None,
        progress: Progress = DEFAULT_PROGRESS,
    ) -> None:
        self.table, self.options, self.progress = table, options or ReadOptions(), progress
        self.used: list[str] = []
        self._rejected = np.zeros(table.length, dtype=bool)
        self._causes: list[tuple[Bools, str, tuple[str, ...]]] = []
        for cause, rows in table.malformed.items():
            self.reject(np.isin(np.arange(table.length), rows), cause)

    def aside(self, progress: Progress | None = None) -> Reader:
        """Return a reader for something optional, whose failures cost no row here."""
        return Reader(self.table, self.options, progress or self.progress)

    # Columns

    def named(self, wanted: str, parameter: str) -> str:
        """Return the column that the user named, in any letter case."""
        if wanted in self.table.columns:
            return wanted
        for name in self.table.columns:
            if name.strip().casefold() == wanted.strip().casefold():
                return name
        raise InputError(
            f"{parameter} is '{wanted}', but there is no such column. {self._listing()}"
        )

    def find(self, role: str, option: str | None = None) -> str | None:
        """Return the column named by ``option``, else the first in the order of `NAMES`, else None.

        An empty column is passed over. Two of equal rank that differ are an error.
        """
        if option and (wanted := getattr(self.options, option)):
            return self.named(wanted, option.upper())
        for rank in NAMES[role]:
            fits = [name for name in self.table.columns if self.key(name) in rank]
            fits = [name for name in fits if any(map(tidy, self.table.columns[name]))]
            for other in fits[1:]:
                if not self._same(fits[0], other):
                    remedy = f"Set {option.upper()} to one" if option else "Rename one"
                    raise InputError(
                        f"Both '{fits[0]}' and '{other}' could hold the {role}. {remedy} of them."
                    )
            if fits:
                return fits[0]
        return None

    def missing(self, what: str, remedy: str) -> MissingColumn:
        """Return the error for something that no column holds."""
        return MissingColumn(f"No column holds {what}. {remedy} {self._listing()}")

    def key(self, name: str) -> str:
        """Return a column's name without case, spaces or unit."""
        return parse_header(self.table.headers.get(name, name)).key

    def unit(self, name: str) -> str:
        """Return the unit in a column's name or in the row below it, or ""."""
        header = parse_header(self.table.headers.get(name, name))
        return header.unit or unit_of(self.table.units.get(name, ""))

    def note(self, what: str, *names: str, how: str = "") -> None:
        """Tell the user which columns gave something."""
        self.used.extend(names)
        listed = ", ".join(f"'{name}'" for name in names)
        self.progress.info(f"{what}: column{'s' * (len(names) > 1)} {listed}{how and ', ' + how}.")

    def _listing(self) -> str:
        names = [f"'{name}'" for name in self.table.columns]
        return (
            f"The columns are {', '.join(names[:40])}{', ...' * (len(names) > 40)}."
            if names
            else ""
        )

    def _same(self, first: str, second: str) -> bool:
        a, b = self.cells(first), self.cells(second)
        if a == b:
            return True
        x, y = plain_numbers(a), plain_numbers(b)
        return x is not None and y is not None and np.array_equal(x, y, equal_nan=True)

    # Cells

    def cells(self, name: str) -> list[Cell]:
        """Return a column's cells."""
        self.progress.check()
        return list(self.table.columns[name])

    def texts(self, name: str) -> list[str]:
        """Return a column's cells as tidy text, with "" for missing ones."""
        return tidy_all(self.cells(name))

    def numbers(self, name: str, notation: Notation = _plain) -> Floats:
        """Return a column's values, NaN where missing or unreadable. No row is rejected."""
        cells = self.cells(name)
        marks = self.decimal_marks(name, cells)
        if marks[0] == "." and (values := plain_numbers(cells)) is not None:
            return values

        def number(text: str) -> float:
            return next((v for mark in marks if not np.isnan(v := to_number(text, mark))), np.nan)

        return parse_cells(cells, lambda text: notation(text, number))

    def required(
        self, name: str, what: str, low: float, high: float, notation: Notation = _plain
    ) -> Floats:
        """Return a column's values, rejecting rows that have none or one out of range."""
        return self.checked(self.numbers(name, notation), name, what, low, high)

    def checked(self, values: Floats, name: str, what: str, low: float, high: float) -> Floats:
        """Reject rows whose value, read from column ``name``, is NaN or out of range."""
        self.reject_unread(np.isnan(values), name, what)
        outside = (values < low) | (values > high)
        limits = f"below {low:g}" if high == np.inf else f"outside {low:g} to {high:g}"
        self.reject(outside, f"{what} {limits}", name)
        return np.where(outside, np.nan, values)

    def decimal_marks(self, name: str, cells: Sequence[Cell]) -> str:
        """Return the decimal marks of a column, the likelier first."""
        if self.options.decimal_separator != AUTO:
            return {"point": ".", "comma": ","}[self.options.decimal_separator]
        if "," not in joined_texts(cells) and "," not in self._table_marks:
            return "."
        sure, doubtful = decimal_evidence(set(cells))
        marks = sure or self._table_marks
        if not doubtful:
            return ".,"
        # "1,234" is settled by how the column, or failing that the table, writes other numbers.
        if len(marks) == 1:
            (mark,) = marks
            if mark in doubtful or mark == ".":
                return mark
        elif len(doubtful) == 1 and (mark := next(iter(doubtful))) in sure:
            return mark + OTHER_MARK[mark]
        example = next(iter(doubtful.values()))
        raise InputError(
            f"Column '{name}' has values such as '{example}' "
            f"({self.table.row_name(list(map(tidy, cells)).index(example))}), where the mark could "
            "be a decimal mark or group thousands. Set DECIMAL_SEPARATOR to point or comma."
        )

    @functools.cached_property
    def _table_marks(self) -> set[str]:
        heads = (self.table.head(name, _SAMPLE_ROWS) for name in self.table.columns)
        return decimal_evidence({cell for head in heads for cell in head}, bare_only=True)[0]

    # Rows

    def reject_unread(self, unread: Bools, name: str, what: str) -> None:
        """Reject rows where column ``name`` gave no value, telling empty cells from bad ones."""
        if unread.any():
            empty = np.array([not text for text in self.texts(name)])
            self.reject(unread & empty, f"no {what}")
            self.reject(unread, f"unreadable {what}", name)

    def reject(self, rows: Bools, cause: str, *names: str) -> None:
        """Leave rows out. Each counts under its first cause; ``names`` are the columns to quote."""
        new = rows & ~self._rejected
        if new.any():
            self._rejected |= new
            self._causes.append((new, cause, names))

    def take_over(self, other: Reader, forgiven: Bools) -> None:
        """Count another reader's rejections as this one's, but for some rows."""
        for rows, cause, names in other._causes:
            self.reject(rows & ~forgiven, cause, *names)

    def _counts(self) -> str:
        return "; ".join(
            f"{rows.sum()} with {cause} ({self.examples(rows, *names)})"
            for rows, cause, names in self._causes
        )

    def examples(self, rows: Bools, *names: str) -> str:
        """Name the first few of ``rows``, with their cells in the columns ``names``."""
        first = np.flatnonzero(rows)[:_EXAMPLES].tolist()
        heads = [self.table.head(name, first[-1] + 1) for name in names]
        quoted = [" ".join(str(head[row]).strip()[:40] for head in heads) for row in first]
        parts = [
            self.table.row_name(r) + (f": '{q}'" if names else "") for r, q in zip(first, quoted)
        ]
        return ", ".join(parts) + ", ..." * bool(rows.sum() > _EXAMPLES)

    def usable(self, consequence: str = "get no result") -> Bools:
        """Return the rows not rejected, and warn of the others. Having none is an error."""
        if self._rejected.all():
            raise InputError(
                f"None of the {self.table.length} rows can be used: {self._counts()}. "
                "Check that the right columns were chosen, and correct their values."
            )
        self.report(consequence)
        return ~self._rejected

    def report(self, consequence: str) -> None:
        """Warn of the rejected rows, counted by cause."""
        if self._causes:
            self.progress.warn(
                f"{self._rejected.sum()} of {self.table.length} rows {consequence}: "
                f"{self._counts()}. Correct them in the input if they should count."
            )
