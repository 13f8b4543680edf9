"""Overlapping exports, corrections and undo: nothing counts twice and nothing is lost."""

import random
from collections import Counter

import pytest

from outagelab.api.ingest import ingest
from outagelab.api.loads import loads, undo
from outagelab.errors import InputError
from tests.history.helpers import counts, noted, outage


def day(number, **more):
    return outage(f"2021-03-{number:02} 10:00:20", 60, number, **more)


def days(first, last, **more):
    return [day(number, **more) for number in range(first, last + 1)]


def test_a_row_stored_twice_and_seen_three_times_adds_one(store):
    first = store.load([day(1), day(1), day(2)])
    assert counts(first) == (3, 0, 0) and first.rows_identical == 1
    assert counts(store.load([day(1), day(1), day(1), day(3)])) == (2, 0, 2)
    assert store.customers() == [1, 1, 1, 2, 3]


def test_identical_rows_are_dropped_on_request_but_not_rows_that_differ_in_a_kept_column(store):
    rows = [day(1, Crew="a"), day(1, Crew="a"), day(1, Crew="b")]
    assert counts(store.load(rows, drop_identical=True)) == (2, 0, 1)
    assert sorted(store.rows()["Crew"]) == ["a", "b"]


def test_columns_reordered_added_or_dropped_change_nothing(store):
    store.load(days(1, 3, feeder="F1", Crew="a"))
    wider = [dict(reversed(row.items())) for row in days(2, 4, feeder="F1", Crew="a", cause="Ice")]
    second = store.load(wider)
    assert counts(second) == (1, 0, 2) and noted(second, "lack this file's cause")
    assert counts(store.load(days(3, 5))) == (1, 0, 2)
    assert counts(store.load(wider, replace=True)) == (2, 0, 1)
    assert store.rows()["cause"].to_list() == [None, "Ice", "Ice", "Ice", None]


def test_an_export_stamp_and_lost_seconds_do_not_make_rows_new(store):
    store.load(days(1, 6, Printed="Monday"))
    again = [outage(f"2021-03-0{n} 10:00", 60, n, Printed="Friday") for n in range(3, 9)]
    second = store.load(again)
    assert counts(second) == (2, 0, 4) and noted(second, "other columns differ")


def test_two_districts_that_share_one_moment_keep_both_rows(store):
    store.load(days(1, 6, Crew="north"))
    south = [outage(f"2021-03-0{n} 18:00", 30, 50, Crew="south") for n in range(1, 7)]
    second = store.load([*south, day(3, Crew="south")])
    assert counts(second) == (7, 0, 0) and noted(second, "much like a stored one")


def test_rows_that_differ_only_in_place_throughout_are_a_question(store):
    store.load(days(1, 4, feeder="007"))
    with pytest.raises(InputError, match=r"--replace.*--append"):
        store.load(days(1, 4, feeder="7"))
    assert counts(store.load(days(1, 4, feeder="8"), append=True)) == (4, 0, 0)


def test_a_corrected_event_replaces_all_its_steps_and_only_on_request(store):
    steps = [outage("2021-03-01 10:00", m, n, event_id="E1") for m, n in [(30, 100), (90, 20)]]
    old = [*steps, day(2, event_id="E2")]
    store.load(old)
    corrected = [outage("2021-03-01 10:00", 30, 120, event_id="E1")]
    with pytest.raises(InputError, match="--replace"):
        store.load(corrected)
    correction = store.load(corrected, replace=True)
    assert correction.rows_replaced == 2 and store.customers() == [2, 120]
    assert counts(store.load(old)) == (0, 0, 3)
    assert store.customers() == [2, 120]
    store.undo(correction)
    assert store.customers() == [2, 20, 100]


def test_a_later_step_of_a_stored_event_is_added(store):
    store.load([outage("2021-03-31 23:00", 30, 100, event_id="E1")])
    assert counts(store.load([outage("2021-03-31 23:00", 90, 20, event_id="E1")])) == (1, 0, 0)


def test_replacing_spares_another_years_event_of_the_same_number(store):
    store.load(
        [outage("2020-03-01", 30, 1, event_id="1"), outage("2021-03-01", 30, 2, event_id="1")]
    )
    store.load([outage("2021-03-01", 45, 3, event_id="1")], replace=True)
    assert store.customers() == [1, 3]


def test_without_event_ids_a_correction_is_known_by_start_and_place(store):
    store.load(days(1, 12, feeder="F1"))
    later = [*days(1, 11, feeder="F1"), {**day(12, feeder="F1"), "customers": 99}]
    with pytest.raises(InputError, match=r"1 stored outage \(row 13\)"):
        store.load(later)
    assert store.load(later, replace=True).rows_replaced == 1
    assert store.customers() == [*range(1, 12), 99]


def test_undoing_the_middle_of_three_versions_leaves_the_last(store):
    versions = [[outage("2021-03-01", 30, n, feeder="F1")] for n in (1, 2, 3)]
    _, second, third = (store.load(rows, replace=True) for rows in versions)
    store.undo(second)
    assert store.customers() == [3]
    store.undo(third)
    assert store.customers() == [1]


def test_a_later_export_with_the_correction_keeps_it_when_the_correction_is_undone(store):
    store.load([day(1, event_id="E1")])
    corrected = {**day(1, event_id="E1"), "customers": 7}
    correction = store.load([corrected], replace=True)
    store.load([corrected, day(2, event_id="E2")])
    store.undo(correction)
    assert store.customers() == [2, 7]


def test_any_loads_and_undos_leave_the_union_of_the_remaining_files(store):
    chance, standing, union = random.Random(1), [], Counter()
    for step in range(12):
        if step > 2 and len(standing) > 1 and chance.random() < 0.5:
            store.undo(standing.pop(chance.randrange(len(standing)))[0])
        else:
            held = Counter(chance.choices(range(1, 7), k=6))
            loaded = store.load([day(number) for number in held.elements()])
            assert counts(loaded) == ((held - union).total(), 0, (held & union).total())
            standing.append((loaded, held))
        union = Counter()
        for _, held in standing:
            union |= held
        assert Counter(store.customers()) == union


def test_one_file_read_in_two_ways_is_refused(store):
    file = store.file([day(1, Meters=5)])
    ingest(file, db=store.db, map={"customers": "customers"})
    with pytest.raises(InputError, match="loads --undo 1"):
        ingest(file, db=store.db, map={"customers": "Meters"})


def test_an_error_in_the_second_file_stores_nothing_of_the_first(store):
    store.load([day(1, event_id="E1")])
    files = [store.file([day(2)]), store.file([{**day(1, event_id="E1"), "customers": 7}])]
    with pytest.raises(InputError, match="--replace"):
        ingest(files, db=store.db)
    assert store.customers() == [1]


def test_a_dry_run_reports_the_overlap_and_stores_nothing(store):
    assert counts(store.load(days(1, 2), dry_run=True)) == (2, 0, 0)
    assert not store.db.exists()
    store.load(days(1, 2))
    before = store.revision()
    assert counts(store.load(days(2, 3, Crew="a"), dry_run=True)) == (1, 0, 1)
    assert store.revision() == before and store.customers() == [1, 2]


def test_logs_are_apart_and_the_last_undo_removes_one(store):
    store.load(days(1, 2), log="north")
    south = store.load(days(1, 3), log="south")
    assert counts(south) == (3, 0, 0)
    with pytest.raises(InputError, match="several logs: north, south"):
        store.indices()
    before = store.revision()
    store.undo(south)
    assert loads(db=store.db).logs["name"].to_list() == ["north"]
    assert store.customers() == [1, 2] and store.revision() != before
    with pytest.raises(InputError, match="no load 2"):
        undo(2, db=store.db)


def test_chance_look_alikes_at_the_two_ends_of_overlapping_slices_need_no_flag(store):
    rows = [outage(f"2021-03-01 {n % 10:02}:{n // 10:02}", 30, n + 1) for n in range(100)]
    rows[-1] = rows[1] | {"customers": 100}
    store.load(rows[:94])
    assert counts(store.load(rows[6:])) == (6, 0, 88)


def test_an_event_that_comes_back_with_other_times_is_a_question_where_events_have_one_row(store):
    store.load([day(number, event_id=f"E{number}") for number in range(1, 25)])
    moved = outage("2021-03-24 09:00", 200, 99, event_id="E24")
    later = [moved, *(day(number, event_id=f"E{number}") for number in range(25, 30))]
    with pytest.raises(InputError, match=r"1 stored outage \(row 2\)"):
        store.load(later)
    assert store.load(later, replace=True).rows_replaced == 1


def test_the_same_events_on_another_clock_are_a_question(store):
    def export(hour):
        days_and_steps = [(n, m) for n in range(1, 8) for m in (30, 60)]
        return [outage(f"2021-03-0{n} {hour}", m, m, event_id=f"E{n}") for n, m in days_and_steps]

    store.load(export("10:00"))
    with pytest.raises(InputError, match="14 stored outages"):
        store.load(export("15:00"))


def test_files_that_each_number_their_rows_from_one_follow_each_other(store):
    store.load([day(number, event_id=number) for number in range(1, 15)])
    assert counts(store.load([day(n + 14, event_id=n) for n in range(1, 15)])) == (14, 0, 0)


def test_an_export_in_which_many_counts_changed_is_a_question_without_event_ids(store):
    store.load(days(1, 10, feeder="F1"))
    with pytest.raises(InputError, match="5 stored outages"):
        recounted = [row | {"customers": 99} for row in days(6, 10, feeder="F1")]
        store.load([*days(1, 5, feeder="F1"), *recounted])


def test_events_whose_steps_straddle_two_months_files_need_no_flag(store):
    def steps(minutes, customers):
        return [outage(f"2021-03-31 2{n}:00", minutes, customers, event_id=n) for n in (1, 2)]

    store.load(steps(30, 100))
    assert counts(store.load(steps(300, 20))) == (2, 0, 0)
