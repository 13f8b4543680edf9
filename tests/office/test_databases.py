"""A database that is damaged, or has a journal beside it."""

import duckdb
import pytest

from outagelab.store.database import writing
from tests.office.helpers import assert_refused, contents, files_limited_to, posix_only


@pytest.fixture
def db(office):
    return office / "outagelab.duckdb"


def journal_of_a_crash(db):
    """Leave a commit in the journal alone, as a process that dies before its checkpoint does."""
    with duckdb.connect(db) as connection:
        connection.execute("PRAGMA disable_checkpoint_on_shutdown")
        connection.execute("UPDATE loads SET file = 'late.csv' WHERE load_id = 1")
    return db.with_name(f"{db.name}.wal")


@pytest.mark.parametrize(
    ("harm", "command"),
    [
        ("UPDATE runs SET result = result[:50]", "runs 1"),
        ("UPDATE runs SET settings = '[1]'", "runs 1"),
        ("UPDATE run_tables SET parquet = 'PAR1'", "runs 1"),
        ("UPDATE fits SET document = '{}'", "forecast"),
        ("UPDATE loads SET mapping = '{'", "indices"),
        ("UPDATE loads SET settings = '3'", "loads --undo 2"),
        ("UPDATE rejected_rows SET cells = ''", "export out.csv --table rejected"),
        ("DROP TABLE daily_totals", "indices"),
        ("ALTER TABLE replacements DROP by_row_id", "loads --undo 2"),
    ],
)
def test_what_another_program_spoiled_is_called_damaged(cli, office, db, harm, command):
    with duckdb.connect(db) as connection:
        connection.execute(harm)
    before = contents(office)
    assert_refused(cli(*command.split()), "is damaged")
    assert contents(office) == before


def test_a_fault_of_our_own_sql_is_not_blamed_on_the_database(db):
    with pytest.raises(duckdb.CatalogException), writing(db) as connection:
        connection.execute("FROM no_such_table")


def test_a_commit_in_the_journal_is_read_and_then_taken_in(cli, db):
    journal = journal_of_a_crash(db)
    assert "late.csv" in cli("loads").out
    assert "late.csv" in cli("loads", "--undo", 6).out and not journal.exists()


@pytest.mark.parametrize("case", ["restored", "deleted", "damaged"])
def test_a_journal_that_does_not_fit_is_named(cli, office, db, case):
    backup = db.read_bytes()
    if case == "restored":
        cli("loads", "--undo", 6)
    journal = journal_of_a_crash(db)
    if case == "restored":
        db.write_bytes(backup)
    elif case == "deleted":
        db.unlink()
    else:
        journal.write_bytes(journal.read_bytes().replace(b"late", b"lame"))
    before = contents(office)
    assert_refused(cli("ingest", "--customers-served", 5), "the .wal file")
    assert contents(office) == before
    journal.unlink()
    assert cli("ingest", "--customers-served", 5).status == 0


@posix_only
def test_a_commit_that_only_the_journal_had_room_for_is_told(cli, db, caplog):
    with files_limited_to(10_000), writing(db) as connection:
        connection.execute("UPDATE loads SET file = 'late.csv'")
    assert "outagelab.duckdb.wal, because the disk is full" in caplog.text
    assert "late.csv" in cli("loads").out
