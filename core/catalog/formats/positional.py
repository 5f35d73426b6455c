"""Formats that have no header, and are known by the order and ranges of their columns."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from ..numbers import tidy, to_number
from ..table import Table
from .builder import TableBuilder
from .delimited import records
from .layout import WHITESPACE, Layout, is_comment, is_value, split_line
from .text import TextFile

_ANY = (-math.inf, math.inf)
# What a column must hold for a file to be taken for a format. Other columns may hold anything.
_RANGES = {
    "longitude": (-360, 360), "latitude": (-90, 90), "depth_km": (-10, 800),
    "year": (-3000, 2200), "month": (0, 12), "day": (0, 31),
    "hour": (0, 24), "minute": (-1, 60), "second": (-60, 61),
    "strike": (-360, 360), "dip": (0, 90), "rake": (-360, 360), "magnitude": (-9, 10),
    "strike2": (-360, 360), "dip2": (0, 90), "rake2": (-360, 360), "exponent": (8, 35),
    "initial_latitude": (-90, 90), "initial_longitude": (-360, 360),
    **dict.fromkeys(("mrr", "mtt", "mpp", "mrt", "mrp", "mtp", "mantissa"), _ANY),
}  # fmt: skip
_WHOLE = ("month", "day", "hour", "minute", "exponent")
# The programs write -1 or -9 in these for "unknown".
_NEVER_NEGATIVE = re.compile(r"error|rms|_picks")
_ISO_TIME = re.compile(r"\d{4}[-/]\d\d[-/]\d\d(T.*)?")


def _number(cell: str) -> float:
    return to_number(tidy(cell).replace(",", "."))


def moment_magnitude(dyne_cm: float) -> str:
    """Return Mw = (2/3) (log M0 - 16.1), as the Global CMT catalogue does; "" for no moment."""
    return f"{(math.log10(dyne_cm) - 16.1) / 1.5:.2f}" if dyne_cm > 0 else ""


def _remainder(row: Sequence[str], rest: Sequence[str]) -> list[str]:
    return [" ".join(rest)]


def _meca_trailer(row: Sequence[str], rest: Sequence[str]) -> list[str]:
    """Return where to draw the beachball, a time if there is one, and the title."""
    placed = len(rest) >= 2 and all(
        c.upper() in ("X", "Y") or abs(_number(c)) <= 360 for c in rest[:2]
    )
    place, words = (rest[:2], rest[2:]) if placed else (("", ""), rest)
    time = next((word for word in words if _ISO_TIME.fullmatch(word)), "")
    title = " ".join(word for word in words if word != time)
    return [*(cell if is_value(cell) else "" for cell in place), time, title]


def _planes_trailer(row: Sequence[str], rest: Sequence[str]) -> list[str]:
    moment = _number(row[9]) * 10 ** min(_number(row[10]), 99)
    return [moment_magnitude(moment), *_meca_trailer(row, rest)]


def _tensor_trailer(row: Sequence[str], rest: Sequence[str]) -> list[str]:
    diagonal, others = (math.hypot(*map(_number, cells)) for cells in (row[3:6], row[6:9]))
    moment = math.hypot(diagonal / 2**0.5, others) * 10 ** min(_number(row[9]), 99)
    return [moment_magnitude(moment), *_meca_trailer(row, rest)]


@dataclass(frozen=True)
class Form:
    """One order of columns.

    Attributes
    ----------
    optional
        How many of the last columns a file may lack.
    extra
        How many more cells a row may have. ``trailer`` turns them into the columns ``added``.
    """

    name: str
    columns: str
    optional: int = 0
    extra: int = 0
    added: str = "remainder"
    trailer: Callable[[Sequence[str], Sequence[str]], list[str]] = _remainder

    def fits(self, cells: Sequence[str]) -> bool:
        """Return whether a row has the right length, and every value is in range or missing."""
        names = self.columns.split()
        if not len(names) - self.optional <= len(cells) <= len(names) + self.extra:
            return False
        for name, cell in zip(names, cells):
            if name in _RANGES and tidy(cell) and not cell.startswith("**"):  # Fortran's overflow
                value, (low, high) = _number(cell), _RANGES[name]
                if not low <= value <= high or (name in _WHOLE and value % 1):
                    return False
        if "mrr" in names:  # any seven numbers would pass, but an earthquake has almost no trace
            tensor = [_number(cell) for cell in cells[3:9]]
            return abs(sum(tensor[:3])) <= 0.2 * math.hypot(*tensor)
        return True


_CLOCK = "year month day hour minute second"
_HYPODD = f"id latitude longitude depth_km x_m y_m z_m ex ey ez {_CLOCK} magnitude"
_MECA = "longitude latitude depth_km"
_TITLED = "plot_longitude plot_latitude time event"

# Of the forms of GMT's meca, the first that fits is the one.
FORMS = (
    Form(
        "zmap",
        "longitude latitude year month day magnitude depth hour minute second "
        "horizontal_error depth_error magnitude_error",
        optional=4, extra=5,
    ),
    Form("hypodd", f"{_HYPODD} nccp nccs nctp ncts cc_rms ct_rms cluster"),
    Form("hypodd", f"{_HYPODD} cluster"),
    Form(
        "growclust",
        f"{_CLOCK} id latitude longitude depth_km magnitude serial cluster cluster_size pairs "
        "p_differences s_differences p_rms s_rms horizontal_error_km depth_error_km time_error "
        "initial_latitude initial_longitude initial_depth_km",
    ),
    Form(
        "hash",
        f"id {_CLOCK} event_code magnitude magnitude_type latitude longitude depth_km "
        "location_quality rms horizontal_error_km depth_error_km time_error all_picks p_picks "
        "s_picks strike dip rake plane_uncertainty auxiliary_uncertainty polarities "
        "polarity_misfit quality probability station_ratio",
        extra=6,
    ),
    Form("hash", f"{_CLOCK} id latitude longitude depth_km magnitude strike dip rake", extra=8),
    Form(
        "meca_planes", f"{_MECA} strike dip rake strike2 dip2 rake2 mantissa exponent",
        extra=20, added=f"mw {_TITLED}", trailer=_planes_trailer,
    ),
    Form(
        "meca_tensor", f"{_MECA} mrr mtt mpp mrt mrp mtp exponent",
        extra=20, added=f"mw {_TITLED}", trailer=_tensor_trailer,
    ),
    Form(
        "meca_aki", f"{_MECA} strike dip rake magnitude",
        extra=20, added=_TITLED, trailer=_meca_trailer,
    ),
)  # fmt: skip


def _separator(lines: Sequence[str], layout: Layout) -> str:
    """These programs part cells by any run of blanks, and their files may mix tabs and spaces."""
    if layout.separator == "\t" and not any(re.search(r"\d +[-\d]", line) for line in lines):
        return "\t"
    return layout.separator if layout.separator in (",", ";", "|") else WHITESPACE


def _without_empty_end(cells: list[str]) -> list[str]:
    while cells and not cells[-1].strip():
        cells.pop()
    return cells


def _is_row(cells: Sequence[str]) -> bool:
    return sum(map(is_value, cells[:6])) >= 4


def fitting_forms(lines: Sequence[str], layout: Layout, forms: Sequence[Form]) -> list[Form]:
    """Return the forms that nine in ten of a file's first rows fit."""
    separator = _separator(lines, layout)
    rows = [
        _without_empty_end(split_line(line, separator)) for line in lines if not is_comment(line)
    ]
    rows = [cells for cells in rows if _is_row(cells)][:100]
    fitting = [form for form in forms if rows and sum(map(form.fits, rows)) >= 0.9 * len(rows)]
    meca = [form for form in fitting if form.name.startswith("meca")]
    return [form for form in fitting if form not in meca[1:]]


def read_positional(file: TextFile, layout: Layout, form: Form) -> Table:
    """Return the rows under the form's names. Columns that stay empty are left out."""
    names = form.columns.split()
    builder = TableBuilder(file.path.name, names + form.added.split() + ["solution"])
    unsigned = [index for index, name in enumerate(names) if _NEVER_NEGATIVE.search(name)]
    layout = replace(layout, separator=_separator(file.head(), layout), start=0)
    started, previous, solution, repeats = False, None, 0, 0
    for number, cells in records(file, layout, []):
        started = started or _is_row(cells)
        if not started or not any(map(is_value, cells)):
            continue
        short = len(_without_empty_end(cells)) < len(names) - form.optional
        row = cells[: len(names)] + [""] * (len(names) - len(cells))
        for index in unsigned:
            row[index] = "" if row[index].strip().startswith("-") else row[index]
        if form.name == "hash":  # which gives each solution of an event a line of its own
            solution, previous = solution + 1 if row[:7] == previous else 1, row[:7]
            repeats += solution > 1
        row += [*form.trailer(row, cells[len(names) :]), str(solution or "")]
        malformed = short or len(cells) > len(names) + form.extra
        builder.add(number, row, f"the wrong number of cells for {form.name}" * malformed)
    if repeats:
        file.progress.warn(
            f"{repeats} rows are further solutions of an event listed just above them. They were "
            "kept; filter on solution = 1 to count each event once."
        )
    return builder.table(keep_empty=False)
