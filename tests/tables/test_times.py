"""Dates, times and durations in the spellings that exports use."""

from datetime import datetime, timedelta

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from outagelab.tables.cells.durations import written_minutes
from outagelab.tables.cells.moments import clock_style, read_moments

AFTERNOON = datetime(2021, 3, 4, 17, 5)
SPELLINGS = [
    "2021-03-04 17:05",
    "2021-03-04T17:05:00.000",
    "2021/3/4 17:05",
    "04/03/2021 17:05",
    "4.3.21 17:05",
    "04-03-2021 5:05 PM",
    "4/3/2021 5:05pm",
    "4/3/2021 5:05 p. m.",
    "4.3.2021 17.05",
    "4. 3. 2021 17:05",
    "4-Mar-21 17:05",
    "04MAR2021:17:05:00",
    "March 4th, 2021 at 5:05 PM",
    "Thursday, March 4, 2021 5:05\u202fPM",
    "4 mars 2021 à 17h05",
    "4. März 2021 17:05 Uhr",
    "4 de marzo de 2021 17:05",
    "Thu Mar  4 17:05:00 2021",
    "17:05 04/03/2021",
    "202103041705",
    "20210304170500",
    "20210304T170500",
    "20210304 1705",
    "04/03/2021 1705",
    "44259.7118055556",
    "44259,711806",
    "04-MAR-21 05.05.00.000000 PM",
    "4.3.2021 klo 17.05",
    "04/03/2021, 17:05",
    "2021-03-04 17:05:00,000",
]


def test_spellings_of_one_moment():
    cells = pl.Series(SPELLINGS)
    stamps = read_moments(cells, "dmy").stamp
    assert dict(zip(cells, stamps, strict=True)) == dict.fromkeys(cells, AFTERNOON)


@pytest.mark.parametrize(
    ("cell", "offset"),
    [
        ("2021-03-04T17:05:00Z", 0),
        ("2021-03-04T17:05:00+05:30", 330),
        ("2021-03-04 17:05:00-0330", -210),
        ("2021-03-04 17:05:00+01", 60),
        ("2021-03-04 17:05:00 UTC", 0),
        ("Thu, 04 Mar 2021 17:05:00 GMT+0100 (CET)", 60),
        ("4/3/2021 5:05 PM EST", -300),
        ("1614877500", 0),
        ("1614877500000", 0),
        ("/Date(1614877500000)/", 0),
    ],
)
def test_offsets(cell, offset):
    moments = read_moments(pl.Series([cell]), "dmy")
    assert (moments.stamp[0], moments.offset[0]) == (AFTERNOON, offset)


def test_what_is_no_moment_stays_null():
    cells = ["31/02/2021 10:00", "4/3/2021 25:00", "4/3/2021 10:61", "4/3/2021 13:00 AM", "12"]
    cells += ["Unknown", "4/3/202 10:00", "4/3/2021 10:00 XYZ", "4/3 10:00", "2021", "4/3/2021 10"]
    moments = read_moments(pl.Series(cells), "dmy")
    assert moments.stamp.count() == moments.clock.count() == 0


def test_midnight_noon_and_the_century():
    cells = pl.Series(["1/2/99 12:00 AM", "1/2/05 12:00 PM", "1/2/2005 24:00", "1/2/55 0:00"])
    assert read_moments(cells, "mdy", latest_year=2030).stamp.to_list() == [
        *(
            datetime(1999, 1, 2),
            datetime(2005, 1, 2, 12),
            datetime(2005, 1, 3),
            datetime(1955, 1, 2),
        )
    ]


@pytest.mark.parametrize(
    "cells",
    [
        ["8:30", "0:05", "23:15:00"],
        ["8:30 AM", "12:05 am", "11:15PM"],
        ["0830", "0005", "2315"],
        ["830", "5", "2315"],
        ["83000", "500", "231500"],
        ["8.30", "0.05", "23.15"],
        ["0.354166667", "0.003472222", "0.96875"],
        ["1899-12-31 08:30:00", "1899-12-31 00:05:00", "1899-12-31 23:15:00"],
    ],
)
def test_times_of_day(cells):
    cells = pl.Series(cells)
    times = read_moments(cells, None, style=clock_style(cells)).time_of_day()
    assert times.dt.total_seconds().to_list() == [30_600, 300, 83_700]


FORMATS = [
    *[(pattern, "dmy") for pattern in ("%d/%m/%Y %H:%M:%S", "%d.%m.%y %H:%M:%S", "%d %b %Y %X")],
    *[(pattern, "mdy") for pattern in ("%m/%d/%Y %I:%M:%S %p", "%m-%d-%y %X", "%B %d, %Y %X")],
    *[(pattern, "ymd") for pattern in ("%Y-%m-%dT%X", "%y-%m-%d %X", "%Y%m%d%H%M%S")],
]


@given(
    seconds=st.lists(st.integers(0, 60 * 365 * 86_400), min_size=1, max_size=20),
    order=st.sampled_from(["dmy", "mdy", "ymd"]),
    data=st.data(),
)
def test_any_mix_of_formats_in_one_order_reads_back(seconds, order, data):
    stamps = [datetime(1975, 1, 1) + timedelta(seconds=count) for count in seconds]
    patterns = st.sampled_from(
        [p for p, its_order in FORMATS if its_order == order or "%Y" in p[:2]]
    )
    cells = pl.Series([stamp.strftime(data.draw(patterns)) for stamp in stamps])
    assert read_moments(cells, order).stamp.to_list() == stamps


def test_durations():
    expected = {
        **dict.fromkeys(
            ["1:30", "01:30:00", "1h30", "1h 30m", "1.5 hours", "1,5 Std", "90 min"], 90
        ),
        **dict.fromkeys(["PT1H30M", "PT5400S", "0 days,1 hrs,30 min", "1899-12-31 01:30:00"], 90),
        **dict.fromkeys(["36:00", "1d 12:00", "1 day, 12:00:00", "1.12:00:00", "P1DT12H"], 2160),
        "1900-01-01 12:00:00": 2160,
        "1900-03-01 00:00:00": 61 * 1440,
        "45 s": 0.75,
        **dict.fromkeys(["90", "soon", "1:75", "-1:30", "2021-03-04 01:30:00", "P1M"], None),
    }
    minutes = written_minutes(pl.Series(list(expected)))
    assert dict(zip(expected, minutes, strict=True)) == expected
    assert written_minutes(pl.Series(["1:30"]), minutes_first=True)[0] == 1.5
