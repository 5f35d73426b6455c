import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.reading import read, seconds
from tectoscope.core.catalog import iso_times, read_times
from tectoscope.core.catalog.calendar import date_seconds
from tectoscope.core.errors import InputError

EPOCH = dt.datetime(1970, 1, 1)
EXPECTED = seconds("1990-10-19T19:04:13.5", "2004-02-29T00:00:59")


def moments(first=dt.datetime(1000, 1, 1), last=dt.datetime(2099, 12, 31)):
    return st.datetimes(first, last).map(
        lambda t: t.replace(microsecond=t.microsecond // 1000 * 1000)
    )


def assert_times(found, expected, tolerance=1e-5):
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance)


@pytest.mark.parametrize(
    "columns",
    [
        {"time": ["1990-10-19T19:04:13.5Z", "2004-02-29T00:00:59Z"]},
        {"Origin Time (UTC)": ["1990/10/19 19:04:13,5", " 2004/2/29  0:00:59 UTC"]},
        {"datetime": ["1990-10-20T04:04:13.500+09:00", "2004-02-28T20:30:59-0330"]},
        {"time": ["19.10.1990 19:04:13.5", "29.02.2004 00:00:59"]},
        {"time": ["10/19/1990 7:04:13.5 PM", "2/29/2004 12:00:59 am"]},
        {"date": ["19-Oct-1990 19:04:13.5", "29-FEB-2004 00:00:59"]},
        {"time": ["Fri, October 19th, 1990 19:04:13.5 GMT", "2004 Feb 29, 00:00:59"]},
        {"time": ["19901019190413.5", "20040229000059"]},
        {"time": ["19901019T190413.5Z", "20040229T000059Z"]},
        {"time": [656363053.5, 1078012859]},
        {"timestamp": ["656363053500", "1078012859000"]},
        {"Date": ["1990.10.19", "2004.02.29"], "Time UTC": ["19:04:13.50", "00:00:59"]},
        {"date": ["19901019", "20040229"], "time": ["190413.5", "59"]},
        {"date": ["1990-10-19T00:00:00", "2004-02-29T00:00:00"], "time": ["19:04:13.5", "0:00:59"]},
        {
            "date": ["1990-10-19", "2004-02-29"],
            "hour": [19, 0],
            "min": [4, 0],
            "sec": ["13,5", "59"],
        },
        {
            "YR": [1990, 2004],
            "MO": ["Oct", "2"],
            "DY": [19, 29],
            "HR": [19, 0],
            "MI": [4, 0],
            "SC": [13.5, 59],
        },
        {
            "year": [1990, 2004],
            "month": [10, 2],
            "day": [19, 29],
            "time": ["19:04:13.5", "00:00:59"],
        },
        {
            "year": [1990, 2004],
            "jday": [292, 60],
            "hour": [19, 0],
            "minute": [4, 0],
            "second": [13.5, 59],
        },
        {"decimal_year": [1990 + 25211053.5 / 31536000, 2004 + 5097659 / 31622400]},
        {"time": [1990 + 25211053.5 / 31536000, 2004 + 5097659 / 31622400]},
    ],
    ids=lambda columns: str(next(iter(columns.values()))[0]),
)
def test_every_notation_gives_the_same_times(columns):
    found, warned = read(read_times, **columns)
    assert_times(found, EXPECTED)
    assert not warned


@given(
    st.lists(moments(), min_size=1, max_size=5),
    st.sampled_from(
        [
            "%Y-%m-%dT%H:%M:%S.%f",
            "%Y/%m/%d %H:%M:%S.%f",
            "%d %b %Y %H:%M:%S.%f",
            "%B %d, %Y %I:%M:%S.%f %p",
            "%Y%m%d%H%M%S.%f",
        ]
    ),
)
def test_any_time_survives_being_written_and_read(times, pattern):
    found, _ = read(read_times, time=[time.strftime(pattern) for time in times])
    assert_times(found, [(time - EPOCH).total_seconds() for time in times])
    assert iso_times(found) == [time.isoformat(timespec="milliseconds") + "Z" for time in times]


@given(moments(), st.integers(-12 * 4, 14 * 4))
def test_any_zone_is_taken_off(time, quarters):
    zoned = time.replace(tzinfo=dt.timezone(dt.timedelta(minutes=15 * quarters)))
    assert_times(read(read_times, time=[zoned.isoformat()])[0], [zoned.timestamp()])


@given(
    st.lists(moments(), min_size=1, max_size=4),
    st.sampled_from(["%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M"]),
)
def test_day_and_month_are_right_or_refused(times, pattern):
    column = [time.strftime(pattern) for time in times]
    expected = [(time.replace(second=0, microsecond=0) - EPOCH).total_seconds() for time in times]
    if all(time.day <= 12 for time in times) and any(time.day != time.month for time in times):
        with pytest.raises(InputError, match="Set DATE_ORDER"):
            read(read_times, time=column)
    else:
        assert_times(read(read_times, time=column)[0], expected)
    order = "dmy" if pattern[1] == "d" else "mdy"
    assert_times(read(read_times, {"date_order": order}, time=column)[0], expected)


@given(st.integers(-9999, 9999), st.integers(1, 12), st.integers(1, 28), st.integers(0, 86_399_999))
def test_iso_text_of_any_year_is_read_back(year, month, day, milliseconds):
    time = date_seconds([year], month, day) + milliseconds / 1000
    assert_times(read(read_times, time=iso_times(time))[0], time, 1e-4)


@given(st.lists(st.text("0123456789-/:.,+ TZOct", max_size=24), min_size=1, max_size=4))
def test_any_text_gives_times_or_a_message(column):
    try:
        found, warned = read(read_times, time=column)
    except InputError:
        return
    assert bool(np.isnan(found).any()) <= ("rows are skipped" in warned)
    assert len(iso_times(found)) == len(column)


def test_the_oddities_of_historical_and_relocated_catalogues():
    rows = [
        (-217, 6, 1, 0, 0, 0),
        (1249, 9, 0, 16, 30, 0),
        (1522, 7, 6, 24, 0, 0),
        (1996, 12, 31, 23, 59, 60),
        (2006, 5, 13, 7, -1, 59.2),
        (1400, 2, 29, 0, 0, 0),
    ]
    found, warned = read(
        read_times, **dict(zip(["year", "month", "day", "hour", "minute", "second"], zip(*rows)))
    )
    expected = [
        "-0217-06-01",
        "1249-09-01T16:30",
        "1522-07-07",
        "1997-01-01",
        "2006-05-13T06:59:59.2",
        "1400-03-01",
    ]
    assert_times(found, seconds(*expected))
    texts = [
        "-217-06-01 00:00:00",
        "1249-09-00T16:30:00",
        "1522-07-06T24:00:00",
        "1996-12-31T23:59:60Z",
    ]
    assert_times(read(read_times, time=texts)[0], seconds(*expected[:4]))
    assert not warned


def test_a_decimal_year_rounded_into_the_next_keeps_its_december():
    found, _ = read(
        read_times, year=[1991.0, 1990.5], month=[12, 7], day=[31, 2], hour=[23, 12], minute=[50, 0]
    )
    assert_times(found, seconds("1990-12-31T23:50", "1990-07-02T12:00"))


def test_impossible_times_are_skipped_by_name():
    column = [
        "2020-01-31T10:00:00",
        "2021-02-29T10:00:00",
        "2020-01-31T25:00:00",
        "--",
        "2020-01-31 10:00 PST",
    ]
    found, warned = read(read_times, time=column)
    assert np.isnan(found).tolist() == [False, True, True, True, True]
    assert "1 with no time (row 4); 3 with unreadable time (row 2: '2021-02-29T10:00:00'" in warned


@pytest.mark.parametrize(
    "column",
    [
        ["2020-01-31", "2020-02-01"],
        ["20200131", "20200201"],
        ["2020-01-31T00:00:00", "2020-02-01T00:00:00"],
    ],
)
def test_dates_alone_are_warned_of(column):
    found, warned = read(read_times, date=column)
    assert_times(found, seconds("2020-01-31", "2020-02-01"))
    assert "order of events within a day is lost" in warned


def test_years_of_two_digits_are_warned_of():
    found, warned = read(
        read_times, {"date_order": "dmy"}, time=["19/10/90 19:04:13.5", "29/02/04 00:00:59"]
    )
    assert_times(found, EXPECTED)
    assert "two digits" in warned


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (
            {"time": ["01/02/2020 10:00", "03/04/2020 10:00"]},
            r"more than one order.*row 1: '01/02/2020 10:00'.*DATE_ORDER",
        ),
        ({"time": ["13/02/2020 10:00", "02/13/2020 10:00"]}, "fit no one order.*DATE_ORDER"),
        ({"time": ["13/02/20 10:00"]}, "DATE_ORDER"),
        ({"time": [43657.5, 43658.1]}, "TIME_FORMAT"),
        ({"time": [0.5, 1500.25]}, "TIME_FORMAT"),
        ({"time": ["2.02101E+13", "2.02012E+13"]}, "TIME_FORMAT"),
        ({"time": ["10:00:00", "11:00:00"]}, "DATE_FIELD"),
        ({"date": ["2020-01-31"] * 2, "time": ["1030", "945"]}, "hh:mm:ss"),
        ({"when": ["2020-01-31"]}, "TIME_FIELD"),
    ],
)
def test_what_could_mean_two_things_is_refused(columns, message):
    with pytest.raises(InputError, match=message):
        read(read_times, **columns)


@pytest.mark.parametrize(
    ("form", "value"), [("excel_days", 43831.5), ("matlab_days", 737791.5), ("days", 18262.5)]
)
def test_counts_of_days_are_read_when_named(form, value):
    assert_times(
        read(read_times, {"time_format": form}, time=[value])[0], seconds("2020-01-01T12:00")
    )


def test_named_columns_win():
    columns = {"time": ["2000-01-01T01:00"], "d": ["2020-01-31"], "t": ["10:00:00"]}
    assert_times(
        read(read_times, {"date_field": "D", "time_field": "t"}, **columns)[0],
        seconds("2020-01-31T10:00"),
    )
