"""Totals say how many rows they leave out: each once, and only while it is missing."""

import polars as pl

from outagelab.api.export import export
from outagelab.api.ingest import ingest
from tests.history.helpers import counts, noted, outage

GOOD = outage("2021-03-01 10:00", 60, 1, feeder="F1")
BAD_START = {**outage("2021-03-02 10:00", 60, 2, feeder="F1"), "start": "soon"}
BAD_COUNT = outage("2021-03-03 10:00", 60, -3, feeder="F1")
MORE = [outage(f"2021-04-0{n} 10:00", 60, 10 + n, feeder="F1") for n in range(1, 6)]


def left_out(store, **options):
    found = store.indices(**options).rows_left_out
    return found.rejected, found.still_open


def test_rejected_rows_count_once_across_exports_with_other_columns(store):
    first = store.load([GOOD, BAD_START, BAD_COUNT, BAD_COUNT, *MORE])
    again = [{"cause": "Ice", **row} for row in (BAD_COUNT, BAD_START, BAD_COUNT, GOOD, *MORE)]
    assert counts(store.load(again)) == (0, 3, 6)
    assert left_out(store) == (3, 0)
    store.undo(first)
    assert noted(store.indices(), "leave out 3 rejected rows")
    # The row with no readable start could belong to any period.
    assert left_out(store, from_date="2021-04") == (1, 0)


def test_an_open_outage_is_closed_by_a_later_export_in_either_order(store):
    still_open = [outage("2021-03-09 10:00", None, n, feeder=f"F{n}") for n in (5, 6)]
    earlier = [GOOD, *MORE, *still_open]
    later = [GOOD, *MORE, outage("2021-03-09 10:00", 600, 55, feeder="F5"), still_open[1]]
    first = store.load(earlier)
    assert first.rows_still_open == 2 and left_out(store) == (2, 2)
    second = store.load(later)
    assert counts(second) == (1, 1, 6) and left_out(store) == (1, 1)
    store.undo(first)
    store.load(earlier)
    assert left_out(store) == (1, 1)
    store.undo(second)
    assert left_out(store) == (2, 2)


def test_a_closed_step_does_not_hide_an_open_step_of_its_event(store):
    steps = [outage("2021-03-09 10:00", m, n, event_id="E1") for m, n in [(30, 90), (None, 10)]]
    rows = [*({**row, "event_id": str(n)} for n, row in enumerate(MORE)), *steps]
    store.load(rows)
    store.load(rows)
    assert left_out(store) == (1, 1)


def test_rows_mended_in_the_file_itself_are_no_longer_left_out(store):
    store.load([GOOD, BAD_START, BAD_COUNT, *MORE])
    mended = [{**BAD_START, "start": "2021-03-02 10:00:00"}, {**BAD_COUNT, "customers": 3}]
    assert counts(store.load([GOOD, *mended, *MORE])) == (2, 0, 6)
    assert left_out(store) == (0, 0)


def test_the_export_of_rejected_rows_can_be_mended_and_loaded(store):
    store.load([GOOD, BAD_START, *MORE])
    file = store.folder / "rejected.csv"
    export(file, db=store.db, table="rejected")
    rejected = pl.read_csv(file)
    assert rejected.select("rejected_row", "rejected_field", "rejected_value", "feeder").rows() == [
        (3, "start", "soon", "F1")
    ]
    rejected.with_columns(start=pl.lit("2021-03-02 10:00:00")).write_csv(file)
    assert counts(ingest(file, db=store.db)) == (1, 0, 0)
    assert left_out(store) == (0, 0)
