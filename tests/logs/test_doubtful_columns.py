"""Columns that would give a wrong number if they were taken at their word, or overlooked."""

from datetime import datetime

import pytest

OUT = [3, 140, 27, 1, 66, 12, 310, 8, 45, 2, 19, 97]
SERVED = {"North": 1200, "South": 850, "East": 4100}
FEEDERS = list(SERVED) * 4


def log(**columns):
    starts = [f"{2020 + row // 6}-03-{row + 13} 10:00" for row in range(12)]
    table = {"Start": starts, "Duration (min)": [30] * 12, "Feeder": FEEDERS}
    table |= {name.replace("_", " "): cells for name, cells in columns.items()}
    rows = [table, *zip(*table.values(), strict=True)]
    return "\n".join(";".join(map(str, row)) for row in rows)


@pytest.mark.parametrize("served", [48000, "48 000", "48000.0"])
def test_a_constant_count_beside_an_unknown_one_stops(read, refusal, served):
    text = log(Customer_count=[served] * 12, Zqx=OUT)
    assert "--map customers=Zqx" in refusal(text)
    assert read(text, columns={"customers": "Zqx"}).column("customers") == OUT
    confirmed = read(text, columns={"customers": "Customer count"})
    assert "customers served" not in confirmed.notes


@pytest.mark.parametrize(
    "counts",
    [
        [SERVED[feeder] for feeder in FEEDERS],
        [48000] * 6 + [48500] * 6,
        [SERVED[feeder] + 10 * (row // 6) for row, feeder in enumerate(FEEDERS)],
    ],
)
def test_a_count_for_each_feeder_or_year_is_noted(read, counts):
    notes = read(log(Customer_count=counts, Zqx=OUT)).notes
    assert "If it is the customers served" in notes
    assert "--map customers=Zqx" in notes


def test_a_large_constant_count_is_noted_even_alone(read):
    assert "If it is the customers served" in read(log(Customer_count=[48000] * 12)).notes


@pytest.mark.parametrize(
    "columns",
    [
        {"Customer_count": [1] * 12, "Zqx": OUT},
        {"Customer_count": [1] * 12, "Zqx": [0, 1] * 6},
        {"Customer_count": OUT, "Zqx": [1, 1, 2, 3] * 3},
        {"Customer_count": [SERVED[feeder] for feeder in FEEDERS]},
        {"Customer_count": [SERVED[feeder] for feeder in FEEDERS], "Zqx": range(1, 13)},
        {"Customer_count": [SERVED[feeder] for feeder in FEEDERS], "Zqx": [11, 22, 33] * 4},
        {"Customers_affected": [SERVED[feeder] for feeder in FEEDERS], "Zqx": OUT},
    ],
)
def test_ordinary_counts_pass_in_silence(read, columns):
    assert "customers served" not in read(log(**columns)).notes


def timed(header, hours):
    rows = [f"2021-03-14;{hour};30;5" for hour in hours]
    return "\n".join([f"Date;{header};Duration (min);Customers", *rows])


@pytest.mark.parametrize(
    ("header", "first", "mark"),
    [
        *((header, "8.5", ".") for header in ("Time", "Start hour", "Hour", "Time off")),
        ("Start (h)", "8.5", ","),
        ("Start time", "8.50", "."),
    ],
)
def test_decimal_hours_stop_until_named(read, refusal, header, first, mark):
    hours = [hour.replace(".", mark) for hour in (first, "13.25", "17.75")]
    assert "start_time=" in refusal(timed(header, hours))
    named = read(timed(header, hours), columns={"start_time": header})
    clocks = [(8, 30), (13, 15), (17, 45)]
    assert named.column("start") == [datetime(2021, 3, 14, *clock) for clock in clocks]
    assert "decimal hours" in named.notes


def test_half_hours_do_not_pass_for_ten_to_the_hour(read, refusal):
    assert "8.5 means 08:30" in refusal(timed("Time", ["8.50", "9.00", "13.50", "20.50"]))
    clock = read(timed("Time", ["8.50", "9.07", "13.50", "20.50"]))
    assert clock.column("start")[0] == datetime(2021, 3, 14, 8, 50)


def test_an_end_in_decimal_hours_does_not_become_midnight(read, refusal):
    text = "Start,End date,End time,Customers\n2021-03-14 22:00,2021-03-15,1.75,5"
    assert "End time" in refusal(text)
    assert read(text, columns={"end_time": "End time"}).column("duration_minutes") == [225]


@pytest.mark.parametrize("header", ["End time (h)", "End hour", "End (hours)", "Time on"])
def test_an_end_in_decimal_hours_is_no_duration(read, refusal, header):
    text = f"Date,Start hour,{header},Customers\n2021-03-14,8.5,9.75,5"
    start = {"start_time": "Start hour"}
    assert header in refusal(text, columns=start)
    assert read(text, columns=start | {"end_time": header}).column("duration_minutes") == [75]


def test_a_named_column_of_times_keeps_its_style(read):
    named = read(timed("Zqx", ["0830", "1315"]), columns={"start_time": "Zqx"})
    assert named.column("start")[0] == datetime(2021, 3, 14, 8, 30)


def test_hours_of_duration_are_no_time_of_day(read):
    text = "Date,Outage time (hours),Response time,Customers\n2021-03-14,2.75,0.8,5"
    assert read(text).column("duration_minutes") == [165]
