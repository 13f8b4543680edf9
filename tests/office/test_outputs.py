"""Files that cannot be written, or that would take the place of something."""

import os
import stat
import tempfile

import pytest

from outagelab.tables import write
from tests.office.helpers import assert_refused, contents, files_limited_to, posix_only

WRITERS = [
    ("export", "out.csv"),
    ("export", "out.parquet"),
    ("export", "out.xlsx"),
    ("fit --no-save --findings-out", "out.csv"),
    ("plan feeder --devices 1 --out", "out.toml"),
    ("runs 1 --out", "out.xlsx"),
    ("report --out", "out.html"),
    ("import-network village.dss --out", "out.xlsx"),
]


@pytest.mark.parametrize(("command", "name"), WRITERS)
def test_nothing_of_the_users_is_replaced(cli, office, command, name):
    for folder in ("work", "database", f"folder/{name}"):
        (office / folder).mkdir(parents=True)
    (office / "work" / name).write_text("mine")
    (office / "database" / name).write_bytes((office / "outagelab.duckdb").read_bytes())
    before = contents(office)
    assert_refused(cli(*command.split(), f"work/{name}"), "--overwrite")
    for place, words in [
        ("database", "this is a database"),
        ("folder", "this is a folder"),
        ("outages.csv/below", "'outages.csv' is a file"),
    ]:
        assert_refused(cli(*command.split(), f"{place}/{name}", "--overwrite"), words)
    assert contents(office) == before


@pytest.mark.parametrize(
    "command",
    [
        "export outages.csv",
        "runs 1 --out feeder",
        "import-network village.dss --out feeder",
        "plan feeder --devices 1 --scenario halved.toml --out halved.toml",
        "fit outages.csv --findings-out outages.csv",
    ],
)
def test_an_input_is_not_replaced_by_a_slip(cli, office, command):
    before = contents(office)
    assert_refused(cli(*command.split()), "already there")
    assert contents(office) == before


@posix_only
def test_overwriting_keeps_a_link_and_the_permissions(cli, office):
    private = office / "outages.csv"
    private.chmod(0o600)
    (office / "link.csv").symlink_to(private)
    assert cli("export", "link.csv", "--table", "customers", "--overwrite").status == 0
    assert "customers_served" in private.read_text() and (office / "link.csv").is_symlink()
    assert stat.S_IMODE(private.stat().st_mode) == 0o600


@posix_only
@pytest.mark.parametrize(
    ("command", "room"),
    [
        ("export outages.csv --overwrite", 100),
        ("export new/out.parquet", 100),
        ("export out.xlsx", 100),
        ("export out.xlsx --table customers", 2000),
        ("runs 1 --out new/feeder", 90),
        ("ingest outages.csv --log other", 100),
        ("ingest --customers-served 5 --db new.duckdb", 5000),
        ("loads --undo 2", 100),
    ],
)
@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_a_full_disk_leaves_nothing_behind(cli, office, monkeypatch, command, room):
    (scratch := office / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    before = contents(office)
    with files_limited_to(room):
        run = cli(*command.split())
    assert_refused(run, "full" if "duckdb:" in run.err else "too large")
    assert contents(office) == before


def test_ctrl_c_while_writing_leaves_the_old_file(cli, office, monkeypatch):
    def stop_halfway(frame, stream):
        stream.write(b"half")
        raise KeyboardInterrupt

    monkeypatch.setattr(write, "_write_csv", stop_halfway)
    before = contents(office)
    assert cli("export", "outages.csv", "--overwrite").status == 130
    assert contents(office) == before


@pytest.mark.parametrize("name", ["Nørd é 'a' [1] {x} $y %z;", 'star* "quoted"'])
def test_any_name_will_do(cli, office, monkeypatch, name):
    if os.name == "nt" and "*" in name:
        pytest.skip("Windows has no such names")
    (folder := office / name).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    db, rows = ("--db", folder / name), folder / f"{name}.parquet"
    assert cli("export", rows).status == 0
    assert cli("ingest", rows, *db, "--json").json["rows_accepted"] == 13
    assert cli("indices", *db, "--json").json["system"]["customers_interrupted"] == 300
    assert cli("runs", 1, "--out", folder / "feeder").status == 0
    assert cli("simulate", folder / "feeder", "--years", 5, "--save-log", name, *db).status == 0
