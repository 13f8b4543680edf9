"""Real logs, with no mapping given, against totals that were worked out independently."""

import polars as pl
import pytest


@pytest.mark.parametrize(
    ("file", "rows", "valid", "sustained", "customers", "customer_minutes"),
    [
        ("massachusetts_2013_2018.csv.gz", 138_148, 138_144, 135_891, 17_117_734, 5_557_542_820),
        ("aneel_celpe_2017.xlsx", 1_819, 1_819, 1_814, 570_343, 40_665_345),
        ("california_shutoffs.csv", 5_211, 4_612, 4_608, 3_512_780, 9_900_674_000),
        ("doe_oe417_2021.xls", 387, 275, 246, 18_439_792, 74_507_795_222),
        ("small_feeder_year.csv", 9, 9, 7, 1.6075 * 2000, 86.1128 * 2000),
    ],
)
def test_totals(read, shared, file, rows, valid, sustained, customers, customer_minutes):
    log = read(shared / "logs" / file)
    long = log.accepted.filter(pl.col("duration_minutes") > 5)
    assert (log.accepted.height, log.rejected.height, long.height) == (
        valid,
        rows - valid,
        sustained,
    )
    assert long["customers"].sum() == customers
    assert long["customer_minutes"].sum() == pytest.approx(customer_minutes, abs=0.5)


def test_the_daily_saidi_of_the_standard(read, shared):
    january = read(shared / "logs/ieee1366_daily_saidi.csv").accepted.filter(
        pl.col("day").dt.year() == 1994
    )
    assert january["saidi_minutes"].sum() == pytest.approx(287.348)
