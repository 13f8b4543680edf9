"""The commands, as a user types them."""

import polars as pl
from pytest import approx

from outagelab import ingest
from tests.history.helpers import counts, noted, outage

ROWS = [
    outage("2020-01-05 10:00", 90, 10, feeder="F1", cause="=1+1"),
    outage("2020-02-05 10:00", 30, 20, feeder="[bold]F2", cause="Ice"),
    outage("2020-03-05 10:00", -30, 20, feeder="F1", cause="Ice"),
]


def test_from_a_file_to_indices_and_back_out(cli, store):
    file = store.file(ROWS)
    loaded = cli("ingest", file, "--customers-served", 100)
    assert "3 read, 2 accepted, 1 rejected, 0 already stored" in loaded.out
    again = cli("ingest", file, "--json").json
    assert [again[f"rows_{n}"] for n in ("read", "accepted", "rejected", "already_stored")] == [
        3,
        0,
        1,
        2,
    ]

    found = cli("indices", "--by", "feeder", "--json").json
    assert found["system"]["saidi_hours"] == approx(0.25) and found["system"]["ens_kwh"] is None
    assert [group["id"] for group in found["groups"]] == ["F1", "[bold]F2"]
    shown = cli("indices", "--by", "feeder", "--where", "cause=Ice")
    assert "[bold]F2" in shown.out and "the column load_kw: ENS" in shown.out
    assert "leave out 1 rejected row" in shown.err

    assert cli("export", "log.csv", "--to", "2020-01", "--json").json["rows"] == 1
    assert pl.read_csv("log.csv")["cause"].item() == "'=1+1"
    assert cli("ingest", "log.csv", "--json").json["rows_already_stored"] == 1
    assert cli("export", "years.xlsx", "--by", "year").status == 0
    assert pl.read_excel("years.xlsx")["saifi"].to_list() == approx([0.3, 0.3])

    assert file.name in cli("loads").out
    left = cli("loads", "--undo", 1, "--undo", 4, "--json").json
    assert [load["load_id"] for load in left["loads"]] == [2, 3] and left["logs"][0]["rows"] == 2


def test_a_file_from_another_source_does_not_join_a_log_unremarked(cli, tmp_path):
    def notes(name, header, day):
        (tmp_path / name).write_text(f"{header}\n{day} 10:00,{day} 11:00,5\n", encoding="utf-8")
        return " ".join(cli("ingest", tmp_path / name, "--json").json["notes"])

    assert "already holds" not in notes("may.csv", "start,end,customers", "2020-05-01")
    assert "already holds" not in notes("june.csv", "start,end,customers", "2020-06-01")
    assert "june.csv, which has other" in notes("own.csv", "Time Off,Time On,CI", "2020-07-01")


def test_mistakes_end_with_status_2_and_a_remedy(cli, store):
    def error(*arguments):
        run = cli(*arguments)
        assert run.status == 2 and run.out == ""
        return run.err

    assert "no database here" in error("indices")
    assert "no database here" in error("loads", "--undo", 1)
    assert "at least one file" in error("ingest")
    file = store.file(ROWS)
    assert "FIELD=COLUMN" in error("ingest", file, "--map", "start")
    assert "from 1 to" in error("ingest", file, "--customers-served", 0)
    cli("ingest", file)
    assert "one clock" in error("ingest", file, "--timezone", "Europe/Oslo")
    assert "Did you mean 'default'" in error("indices", "--log", "defualt")
    assert "does not apply" in error("export", "a.csv", "--table", "assets", "--from", 2020)
    assert "this is a database" in error("export", "outagelab.duckdb")


def test_later_files_use_the_logs_time_zone(cli, store):
    cli("ingest", store.file([outage("2020-01-05 10:00", 60, 1)]), "--timezone", "Europe/Oslo")
    # The clocks went forward at 02:00, so three hours by the clock were two.
    cli("ingest", store.file([outage("2020-03-29 01:00", 180, 1)]))
    assert cli("indices", "--json").json["system"]["customer_minutes"] == 180
    assert cli("loads", "--undo", 1, "--json").json["logs"][0]["timezone"] == "Europe/Oslo"


def test_a_frame_loads_like_its_file(store):
    frame = pl.DataFrame([*ROWS, ROWS[0]])
    first = ingest(frame, db=store.db)
    assert counts(first) == (3, 1, 0) and noted(first, "Kept 1 row identical")
    again = ingest(frame.to_pandas(), db=store.db)
    assert counts(again) == (0, 1, 3) and not noted(again, "identical")
