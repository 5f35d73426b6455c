"""Origin times, from whichever columns hold them."""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np

from ..arrays import Bools, Floats
from ..errors import InputError
from .calendar import (
    SECONDS_PER_DAY,
    clock_seconds,
    date_seconds,
    decimal_year_seconds,
    in_calendar,
)
from .numbers import to_number
from .options import AUTO, CHOICES
from .reader import Reader
from .time_text import ORDERS, TimeTexts, full_year, month_number, split_times

# The numbers of 1 January 1970 in each count of days.
_DAY_COUNTS = {"excel_days": 25569.0, "matlab_days": 719529.0, "days": 0.0}
_SAMPLE = 200


def read_times(reader: Reader) -> Floats:
    """Return seconds from 1970 in UTC, to the microsecond. A time without a zone is UTC.

    The order of preference is: a column of whole times; a date with a clock; columns from year to
    second; a decimal year; a date alone.
    """
    time, date = reader.find("time", "time_field"), reader.find("date", "date_field")
    if time and not _holds_clocks_only(reader, time, date):
        seconds, timed = _whole_times(reader, time)
        if not timed and not reader.options.time_field:
            seconds, timed = _with_clock_columns(reader, seconds, time)
        else:
            reader.note("Time", time)
    elif date and time:
        seconds, timed = _whole_times(reader, date)[0] // SECONDS_PER_DAY * SECONDS_PER_DAY, True
        seconds += _clocks(reader, time)
        reader.note("Time", date, time)
    else:
        seconds, timed = _without_time_column(reader, date, time)
    if not timed or not np.nan_to_num(seconds % SECONDS_PER_DAY).any():
        reader.progress.warn(
            "The times are dates alone, so the order of events within a day is lost. If another "
            "column holds the time of day, set DATE_FIELD and TIME_FIELD."
        )
    whole = np.floor(seconds)
    return whole + np.round(seconds - whole, 6)


def _without_time_column(
    reader: Reader, date: str | None, clock: str | None
) -> tuple[Floats, bool]:
    """Use the date column if it has clocks too, else the best of the other notations."""
    year, decimal = reader.find("year"), reader.find("decimal year")
    has_days = year and (reader.find("day") or reader.find("day of year"))
    if date and (
        reader.options.date_field or not (has_days or decimal) or _has_clocks(reader, date)
    ):
        seconds, timed = _whole_times(reader, date)
        if not timed:
            return _with_clock_columns(reader, seconds, date)
        reader.note("Time", date)
        return seconds, True
    if year and has_days and (clock or reader.find("hour") or not decimal):
        days, names = _calendar_columns(reader, year)
        if not clock:
            return _with_clock_columns(reader, days, *names)
        reader.note("Time", *names, clock)
        return days + _clocks(reader, clock), True
    if name := decimal or year:
        years = reader.required(name, "year", -9999, 9998)
        if not np.nan_to_num(years % 1).any() and reader.find("month"):
            raise reader.missing("the day", "Name the column of days 'day'.")
        reader.note("Time", name, how="as decimal years")
        return decimal_year_seconds(years), True
    if clock:
        raise reader.missing(f"the date ('{clock}' has only the time of day)", "Set DATE_FIELD.")
    raise reader.missing("the time", "Set TIME_FIELD, and DATE_FIELD if the date stands apart.")


def _sample(reader: Reader, name: str) -> list[str]:
    return [text for text in reader.texts(name) if text][:_SAMPLE]


def _has_clocks(reader: Reader, name: str) -> bool:
    return bool(split_times(_sample(reader, name)).has_clock.any())


def _holds_clocks_only(reader: Reader, time: str, date: str | None) -> bool:
    sample = _sample(reader, time)
    if _are_numbers(sample):  # hhmmss beside a date
        compact = all(re.fullmatch(r"\d{1,6}([.,]\d*)?", text) for text in sample)
        dated = date or (reader.find("year") and reader.find("day") and not reader.find("hour"))
        years = all(re.match(r"(19|20)\d\d[.,]\d{4}", text) for text in sample)
        return bool(dated and compact and not years and reader.options.time_format == AUTO)
    parts = split_times(sample)
    return bool((parts.has_clock & ~parts.has_date).sum() > len(sample) / 2)


def _are_numbers(sample: list[str]) -> bool:
    numbers = sum(not np.isnan([to_number(text, mark) for mark in ".,"]).all() for text in sample)
    return numbers > len(sample) / 2


def _whole_times(reader: Reader, name: str) -> tuple[Floats, bool]:
    """Return a column's times, and whether it has times of day."""
    if _are_numbers(_sample(reader, name)):
        seconds = in_calendar(_numeric_times(reader, name))
        timed = bool(np.nan_to_num(seconds % SECONDS_PER_DAY).any())
    else:
        parts = split_times(reader.texts(name))
        seconds, timed = _dates(reader, name, parts) + parts.clocks, bool(parts.has_clock.any())
        if timed and (untimed := ~np.isnan(seconds) & ~parts.has_clock).any():
            reader.progress.warn(
                f"{untimed.sum()} rows have a date but no time of day, and count as midnight "
                f"({reader.examples(untimed, name)})."
            )
    reader.reject_unread(np.isnan(seconds), name, "time")
    return seconds, timed


def _dates(reader: Reader, name: str, parts: TimeTexts) -> Floats:
    """Settle the order of day, month and year: the data must allow just one."""
    if reader.options.date_order != AUTO:
        dates = parts.dates[ORDERS.index(reader.options.date_order)]
    else:
        readable = ~np.isnan(parts.dates)
        fitting = np.flatnonzero((readable | ~readable.any(axis=0)).all(axis=1))
        rivals = parts.dates[fitting] if len(fitting) else parts.dates
        differ = (np.nan_to_num(rivals, nan=0.5) != np.nan_to_num(rivals[0], nan=0.5)).any(axis=0)
        if differ.any():
            problem = "can be read in more than one order" if len(fitting) else "fit no one order"
            raise InputError(
                f"The dates in column '{name}' {problem} of day, month and year "
                f"({reader.examples(differ, name)}). Set DATE_ORDER to dmy, mdy or ymd."
            )
        dates = rivals[0]
    _warn_of_short_years(reader, parts.short_year & ~np.isnan(dates), name)
    return dates


def _warn_of_short_years(reader: Reader, rows: Bools, name: str) -> None:
    if rows.any():
        reader.progress.warn(
            f"{rows.sum()} rows have a year of two digits, taken to lie from 1950 to 2049 "
            f"({reader.examples(rows, name)}). Write four digits if that is wrong."
        )


def _numeric_times(reader: Reader, name: str) -> Floats:
    values, form = reader.numbers(name), reader.options.time_format
    if form == AUTO:
        form = _numeric_form(reader, name, values)
        reader.progress.info(f"Column '{name}' was read as {form}; TIME_FORMAT overrides that.")
    if form == "compact":
        return _compact_times(reader, name)
    if form == "decimal_year":
        return decimal_year_seconds(values)
    if form in _DAY_COUNTS:
        return (values - _DAY_COUNTS[form]) * SECONDS_PER_DAY
    return values / 1000 if form == "epoch_milliseconds" else values


def _compact_times(reader: Reader, name: str) -> Floats:
    # From the text, because 14 digits leave a float too few for the fraction of a second.
    parts = split_times([re.sub(r"\.0*$", "", text) for text in reader.texts(name)])
    return parts.dates[0] + parts.clocks


def _numeric_form(reader: Reader, name: str, values: Floats) -> str:
    """Tell the notation from the size of the numbers, where only one notation is plausible."""
    known = values[~np.isnan(values)]
    low, middle, high = np.quantile(np.abs(known), [0.02, 0.5, 0.98]) if len(known) else (0, 0, 0)
    if "year" in reader.key(name) or (low >= 1000 and high <= 2100 and (known % 1).any()):
        return "decimal_year"
    starts_with_year = any(1e3 * scale <= middle < 2.1e3 * scale for scale in (1e4, 1e8, 1e10))
    if starts_with_year and (~np.isnan(_compact_times(reader, name))).sum() >= 0.9 * len(known):
        return "compact"
    if middle >= 1e8 and high < 4.2e9:
        return "epoch_seconds"
    if middle >= 1e11 and high < 4.2e12:
        return "epoch_milliseconds"
    raise InputError(
        f"Column '{name}' holds numbers that could be times in more than one way "
        f"({reader.examples(np.array(reader.texts(name)) != '', name)}). Set TIME_FORMAT to one of "
        f"{', '.join(CHOICES['time_format'][1:])}."
    )


def _clocks(reader: Reader, name: str) -> Floats:
    """Return seconds into the day, from hh:mm:ss or hhmmss."""
    texts = reader.texts(name)
    if _are_numbers(_sample(reader, name)):
        if max(len(re.split("[.,]", text)[0]) for text in texts) < 5:
            raise InputError(
                f"Column '{name}' could hold hours, hhmm or seconds "
                f"({reader.examples(np.array(texts) != '', name)}). Write the time as hh:mm:ss."
            )
        values = reader.numbers(name)
        seconds = clock_seconds(values // 10000, values // 100 % 100, values % 100)
    else:
        parts = split_times(texts)
        seconds = np.where(parts.has_clock, parts.clocks, np.nan)
    reader.reject_unread(np.isnan(seconds), name, "time of day")
    return seconds


def _part(reader: Reader, name: str | None, what: str) -> Floats:
    """Return a column of months, days, hours and so on, where an empty cell means unknown: 0."""
    if name is None:
        return np.zeros(reader.table.length)
    values = reader.numbers(name, _month) if what == "month" else reader.numbers(name)
    if np.isnan(values).any():
        empty = np.array([not text for text in reader.texts(name)])
        if empty.any():
            reader.progress.warn(
                f"{empty.sum()} rows have no {what}, and count from the start of the period they "
                f"give ({reader.examples(empty)})."
            )
        values[empty] = 0
        reader.reject(np.isnan(values), f"unreadable {what}", name)
    return values


def _month(text: str, number: Callable[[str], float]) -> float:
    return month_number(text.lower()) if text.isalpha() else number(text)


def _calendar_columns(reader: Reader, year_name: str) -> tuple[Floats, list[str]]:
    years = reader.required(year_name, "year", -9999, 9999)
    if not ((years < 0) | (years >= 100)).any():
        _warn_of_short_years(reader, ~np.isnan(years), year_name)
        years = full_year(years)
    month_name, day_name = reader.find("month"), reader.find("day")
    if month_name and day_name:
        months, names = _part(reader, month_name, "month"), [year_name, month_name, day_name]
        # ZMAP's year is a decimal one, which rounding may have pushed into the next.
        years = np.floor(years) - ((years % 1 < 0.01) & (months == 12) & (years % 1 > 0).any())
        days = date_seconds(years, months, _part(reader, day_name, "day"))
    elif day_name := reader.find("day of year"):
        names = [year_name, day_name]
        days = date_seconds(years, 1, 1)
        days += (reader.required(day_name, "day of year", 1, 366) - 1) * SECONDS_PER_DAY
    else:
        raise reader.missing("the month", "Name the column of months 'month'.")
    reader.reject(np.isnan(days), "an impossible date", *names)
    return days, names


def _with_clock_columns(reader: Reader, days: Floats, *date_names: str) -> tuple[Floats, bool]:
    """Add the columns of hours, minutes and seconds, if there are any."""
    roles = ("hour", "minute", "second")
    names = [reader.find(role) for role in roles]
    if not names[0]:
        reader.note("Time", *date_names)
        return days, False
    if names[2] and not names[1]:
        raise reader.missing("the minute", "Name the column of minutes 'minute'.")
    found = [name for name in names if name]
    clocks = clock_seconds(*(_part(reader, name, role) for name, role in zip(names, roles)))
    reader.reject(np.isnan(clocks), "an impossible time of day", *found)
    reader.note("Time", *date_names, *found)
    return days + clocks, True
