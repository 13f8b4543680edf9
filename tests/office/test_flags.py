"""Absurd values in the flags of the commands on a log."""

import pytest

from outagelab import InputError, export, indices, ingest, undo
from tests.office.helpers import assert_refused, contents

ABSURD = [float("nan"), float("inf"), -1, 1e30, 10**400]
NUMBERS = {
    ingest: ["customers_served", "kva_served", "momentary_minutes", "period_years", "header_row"],
    indices: ["customers_served", "kva_served", "momentary_minutes", "top", "cemi_n"],
    export: ["momentary_minutes"],
}
NUMBERS[indices] += ["celid_s_hours", "celid_t_hours"]


def test_an_absurd_number_is_refused_by_its_flag(office):
    before, db = contents(office), office / "outagelab.duckdb"
    given = {ingest: {}, indices: {"by": "year"}, export: {"file": office / "out.csv"}}
    for function, names in NUMBERS.items():
        for name, value in [(name, value) for name in names for value in ABSURD]:
            with pytest.raises(InputError, match=f"--{name.replace('_', '-')}"):
                function(db=db, **given[function], **{name: value})
    with pytest.raises(InputError, match="no load"):
        undo([2, 10**400], db=db)
    assert contents(office) == before


def test_other_slips(cli, office):
    assert_refused(cli("ingest", "--kva-served", 5, "--db", "why?/a.duckdb"), "question mark")
    assert_refused(cli("indices", "--top", 3), "need groups")
    assert_refused(cli("indices", "--customers-served", "many"), "--customers-served")
    assert_refused(cli("ingest", "a.csv", "--map", "end=A", "--map", "end=B"), "both 'A' and 'B'")
    assert_refused(cli("indices", "--where", "cause=\udcff"), "not valid text")
    assert_refused(cli("loads", "--undo", 1, "--log", "future"), "'future' has no load 1")


def test_a_period_shorter_than_the_rows_is_told(cli, office):
    cli("export", "future.csv", "--log", "future")
    cli("ingest", "future.csv", "--log", "again", "--period-years", 1)
    assert "--period-years 1" in cli("indices", "--log", "again").err
