"""Dates and clocks written as text."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ..arrays import Bools, Floats
from .calendar import clock_seconds, date_seconds

_Years = TypeVar("_Years", int, Floats)

ORDERS = ("ymd", "dmy", "mdy")

_MONTHS = (
    "january", "february", "march", "april", "may", "june", "july", "august", "september",
    "october", "november", "december",
)  # fmt: skip
_ZONE = r"\s*(?:Z|UTC?|GMT)?\s*(?:([+-])(\d\d?):?(\d\d)?)?"
_CLOCK = re.compile(
    r"(?:(.*?)(?:T|,? +(?:at +)?|[_,:-]))??(\d\d?): ?(\d\d?)(?:: ?(\d\d?(?:[.,]\d*)?))?"
    rf"\s*(?:([AP])\.?M\.?)?{_ZONE}",
    re.IGNORECASE | re.ASCII,
)
_COMPACT = re.compile(
    rf"(\d{{8}})[T _]?(\d\d)(\d\d)(\d\d(?:[.,]\d*)?)?(){_ZONE}", re.IGNORECASE | re.ASCII
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d+)?Z?", re.ASCII)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")
_DATE = re.compile(r"([+-]?\d{1,4}|[a-z]+)[-/. ,]+(\d\d?|[a-z]+)[-/. ,]+(-?\d{1,4})[.z]?", re.ASCII)


def month_number(word: str) -> float:
    """Return 1 to 12 for an English month, in lower case and cut to 3 letters or more; else NaN."""
    fits = [number for number, name in enumerate(_MONTHS, 1) if name.startswith(word)]
    return fits[0] if len(word) >= 3 and fits else math.nan


def _date_readings(text: str) -> tuple[list[tuple[float, float, float]], bool]:
    """Return (year, month, day) under each of `ORDERS`, and whether the year has two digits.

    A date that can be read one way only gives that reading for every order.
    """
    nothing = (math.nan,) * 3
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", _WEEKDAY.sub("", text.lower()))
    if re.fullmatch(r"\d{8}", text, re.ASCII):
        return [(int(text[:4]), int(text[4:6]), int(text[6:]))] * 3, False
    found = _DATE.fullmatch(text)
    if not found:
        return [nothing] * 3, False
    parts = found.groups()
    short_year = not any(len(part) > 2 and not part.isalpha() for part in parts)
    readings: list[tuple[float, float, float]] = []
    for order in ORDERS:
        y, m, d = (parts[order.index(letter)] for letter in "ymd")
        if re.fullmatch(r"[+-]?\d+ (\d\d?|[a-z]+) \d\d?", f"{y} {m} {d}"):
            year = full_year(int(y)) if short_year else int(y)
            readings.append((year, month_number(m) if m.isalpha() else int(m), int(d)))
        else:
            readings.append(nothing)
    possible = [reading for reading in readings if reading is not nothing]
    return (possible * 3 if len(possible) == 1 else readings), short_year


def full_year(two_digits: _Years) -> _Years:
    """Return the year from 1950 to 2049 that ends so."""
    return two_digits + 1900 + 100 * (two_digits < 50)


@dataclass(frozen=True)
class TimeTexts:
    """A column of text, taken apart.

    Attributes
    ----------
    dates
        The start of each row's day under each of `ORDERS`, shape (3, n); NaN if impossible.
    clocks
        Seconds from then, less the zone's offset; 0 with no clock, NaN for an impossible one.
    has_date, has_clock, short_year
        What each row holds.
    """

    dates: Floats
    clocks: Floats
    has_date: Bools
    has_clock: Bools
    short_year: Bools


def _split_iso(texts: Sequence[str]) -> TimeTexts | None:
    """Read the usual case, a column of nothing but ISO times in UTC, all at once."""
    if not texts or not all(map(_ISO.fullmatch, texts)):
        return None
    digits = np.array(texts, dtype="S17").view(np.uint8).reshape(-1, 17) - np.uint8(ord("0"))
    century, year, month, day, hour, minute = (
        10.0 * digits[:, place] + digits[:, place + 1] for place in (0, 2, 5, 8, 11, 14)
    )
    second = np.array([text[17:].rstrip("Z") for text in texts], dtype=np.float64)
    dates, every = date_seconds(100 * century + year, month, day), np.ones(len(texts), dtype=bool)
    return TimeTexts(
        np.tile(dates, (3, 1)), clock_seconds(hour, minute, second), every, every, ~every
    )


def split_times(texts: Sequence[str]) -> TimeTexts:
    """Read tidy texts that hold a date, a clock, or both.

    >>> parts = split_times(["1970-01-02T01:00:00+01:00", "2 Jan 1970 12:00:01.5 AM"])
    >>> (parts.dates[0] + parts.clocks).tolist()
    [86400.0, 86401.5]
    """
    if iso := _split_iso(texts):
        return iso
    dates: dict[str, int] = {"": 0}
    which = np.zeros(len(texts), dtype=np.int64)
    clocks = np.zeros((len(texts), 5))  # whether there is one, hour, minute, second, zone offset
    for row, text in enumerate(texts):
        found = _CLOCK.fullmatch(text) or _COMPACT.fullmatch(text)
        if not found:
            which[row] = dates.setdefault(text, len(dates))
            continue
        date, hours, minutes, seconds, half, sign, zone_hours, zone_minutes = found.groups()
        which[row] = dates.setdefault(date or "", len(dates))
        hour, offset = float(hours), 0.0
        if half:
            hour = hour % 12 + 12 * (half in "Pp") if hour <= 12 else math.nan
        if sign:
            offset = int(sign + zone_hours) * 3600.0 + int(sign + (zone_minutes or "0")) * 60.0
        clocks[row] = 1, hour, float(minutes), float((seconds or "0").replace(",", ".")), offset

    readings, short = zip(*map(_date_readings, dates))
    has_clock, hour_, minute, second, offsets = clocks.T
    return TimeTexts(
        dates=date_seconds(*np.array(readings).T)[:, which],
        clocks=clock_seconds(hour_, minute, second)
        - np.where(abs(offsets) <= 14 * 3600, offsets, np.nan),
        has_date=which > 0,
        has_clock=has_clock > 0,
        short_year=np.array(short)[which],
    )
