"""Opens the database for a moment, at the current format."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import duckdb

from outagelab.errors import InputError, Problem
from outagelab.resources import bundled

Connection = duckdb.DuckDBPyConnection

_LOCK_WAIT_SECONDS = 120.0


@cache
def sql(name: str) -> str:
    """The text of `sql/<name>.sql`."""
    return (bundled("sql") / f"{name}.sql").read_text(encoding="utf-8")


@contextmanager
def reading(db: str | Path) -> Iterator[Connection]:
    """A connection to an existing database. It locks other processes out, so be brief."""
    if not Path(db).exists():
        raise InputError(Problem("there is no database here", "Load a log first", str(db)))
    with writing(db) as connection:
        yield connection


@contextmanager
def writing(db: str | Path) -> Iterator[Connection]:
    """One transaction on the database, which is created if it is missing."""
    with _connect(Path(db)) as connection:
        connection.begin()
        _migrate(connection)
        yield connection
        connection.commit()


def _connect(path: Path) -> Connection:
    deadline = time.monotonic() + _LOCK_WAIT_SECONDS
    while True:
        try:
            return duckdb.connect(path)
        except duckdb.IOException as error:
            if "lock" not in str(error).lower() or time.monotonic() > deadline:
                raise InputError(Problem(str(error), file=str(path))) from error
            time.sleep(0.05)


def _migrate(connection: Connection) -> None:
    connection.execute("CREATE TABLE IF NOT EXISTS format_version (version INTEGER NOT NULL)")
    applied = {row[0] for row in connection.execute("FROM format_version").fetchall()}
    for folder in sorted((bundled("sql") / "migrations").iterdir()):
        if int(folder.name) not in applied:
            for script in sorted(folder.glob("*.sql")):
                connection.execute(script.read_text(encoding="utf-8"))
            connection.execute("INSERT INTO format_version VALUES (?)", [int(folder.name)])
