"""Opens the database for a moment, at the current format.

A process that writes locks out all others, so every use is brief and waits for its turn.
"""

import os
import random
import tempfile
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from outagelab.errors import InputError, Problem
from outagelab.resources import bundled
from outagelab.store import faults
from outagelab.store.ctrl_c import calling_on_ctrl_c

if TYPE_CHECKING:
    import polars as pl

Connection = duckdb.DuckDBPyConnection

_LOCK_WAIT_SECONDS = 120.0
_MAGIC_BYTES = slice(8, 12)


@dataclass
class _Turn:
    """One process cannot open a file twice, so its threads take turns."""

    lock: threading.RLock = field(default_factory=threading.RLock)
    connection: Connection | None = None
    writable: bool = False


_turns: dict[Path, _Turn] = {}
_never_written: set[Path] = set()


@cache
def sql(name: str) -> str:
    """The text of `sql/<name>.sql`."""
    return (bundled("sql") / f"{name}.sql").read_text(encoding="utf-8")


def exists(db: str | Path) -> bool:
    """Whether there is something at this path to open. An empty file counts as nothing."""
    try:
        return Path(db).is_dir() or Path(db).stat().st_size > 0
    except (OSError, ValueError):
        return False


def forbid_writing(db: str | Path) -> None:
    """From now on this process refuses to create, change or migrate the database."""
    _never_written.add(Path(db).resolve())


def one_row(connection: Connection, query: str, parameters: object = None) -> tuple[Any, ...]:
    """The result of a query that always gives one row."""
    return connection.execute(query, parameters).fetchall()[0]


def frame_of(connection: Connection, query: str, parameters: object = None) -> "pl.DataFrame":
    """The result of a query as a polars frame."""
    return connection.sql(query, params=parameters).pl()


@contextmanager
def reading(db: str | Path) -> Iterator[Connection]:
    """A read-only connection to an existing database. It keeps writers waiting, so be brief."""
    if not exists(db):
        raise InputError(Problem("there is no database here", "Load a log first", str(db)))
    with _taking_turn(db, writable=False) as connection:
        yield connection


@contextmanager
def writing(db: str | Path) -> Iterator[Connection]:
    """One transaction on the database, which is created if it is missing."""
    with _taking_turn(db, writable=True) as connection:
        yield connection


@contextmanager
def rehearsing(db: str | Path) -> Iterator[Connection]:
    """A transaction like that of `writing`, of which nothing is kept."""
    if not exists(db):
        with tempfile.TemporaryDirectory() as folder, writing(Path(folder) / "db") as connection:
            yield connection
        return
    with writing(db) as connection:
        yield connection
        connection.rollback()
        connection.begin()


@contextmanager
def _taking_turn(db: str | Path, *, writable: bool) -> Iterator[Connection]:
    with faults.explained(str(db)):
        path = Path(db).resolve()
    turn = _turns.setdefault(path, _Turn())
    with turn.lock:
        if turn.connection is not None:
            if writable and not turn.writable:
                raise RuntimeError("the database cannot be written while this thread reads it")
            yield turn.connection
            return
        opened = _transaction if writable else _read_only
        with faults.explained(str(db)), opened(path, str(db)) as connection:
            turn.connection, turn.writable = connection, writable
            try:
                yield connection
            finally:
                turn.connection = None


@contextmanager
def _transaction(path: Path, name: str) -> Iterator[Connection]:
    if path in _never_written:
        raise InputError(Problem("this database is open read-only", "Nothing was changed", name))
    if not exists(path):
        _create(path)
    with _attached(path, name, read_only=False) as connection:
        connection.begin()
        _migrate(connection, _format_version(connection, name))
        yield connection
        # On any error, closing the connection rolls the transaction back.
        connection.commit()


@contextmanager
def _read_only(path: Path, name: str) -> Iterator[Connection]:
    with _attached(path, name, read_only=True) as connection:
        if _format_version(connection, name) == max(_migrations()):
            yield connection
            return
    with _transaction(path, name):
        pass
    with _attached(path, name, read_only=True) as connection:
        yield connection


def _create(path: Path) -> None:
    """Build the file under another name, so that a half-made database is never seen."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with _engine() as connection:
            _attach(connection, draft, read_only=False)
            connection.begin()
            connection.execute("CREATE TABLE format_version (version INTEGER NOT NULL)")
            _migrate(connection, 0)
            connection.commit()
            connection.execute("CHECKPOINT")
        try:
            # Unlike a rename, a link cannot overwrite what another command has just created.
            os.link(draft, path)
        except OSError:
            if not exists(path):
                draft.replace(path)
    finally:
        for leftover in (draft, draft.with_name(f"{draft.name}.wal")):
            with suppress(OSError):
                leftover.unlink()


@contextmanager
def _engine() -> Iterator[Connection]:
    # DuckDB makes this folder only if a query outgrows memory, and removes it again.
    spill = Path(tempfile.gettempdir()) / f"outagelab-{uuid.uuid4().hex}"
    settings: dict[str, Any] = {
        "autoinstall_known_extensions": False,
        "autoload_known_extensions": False,
        "enable_external_file_cache": False,
        "temp_directory": str(spill),
    }
    with duckdb.connect(config=settings) as connection, calling_on_ctrl_c(connection.interrupt):
        connection.execute("SET enable_progress_bar = false")
        yield connection


@contextmanager
def _attached(path: Path, name: str, *, read_only: bool) -> Iterator[Connection]:
    _check_is_database(path, name)
    deadline = time.monotonic() + _LOCK_WAIT_SECONDS
    with _engine() as connection:
        while True:
            try:
                _attach(connection, path, read_only=read_only)
                break
            except duckdb.Error as error:
                if not faults.is_lock(error) or time.monotonic() > deadline:
                    raise InputError(faults.problem(error, name)) from error
                time.sleep(random.uniform(0.02, 0.1))
        yield connection


def _attach(connection: Connection, path: Path, *, read_only: bool) -> None:
    # A fixed alias keeps the file's name from clashing with a table's or a schema's.
    literal = str(path).replace("'", "''")
    options = "TYPE duckdb, READ_ONLY" if read_only else "TYPE duckdb"
    connection.execute(f"ATTACH '{literal}' AS store ({options}); USE store")


def _check_is_database(path: Path, name: str) -> None:
    """DuckDB would open a CSV or SQLite file as if it were a database."""
    if path.is_file():
        try:
            with path.open("rb") as stream:
                if stream.read(_MAGIC_BYTES.stop)[_MAGIC_BYTES] == b"DUCK":
                    return
        except PermissionError:
            return  # On Windows this may be another command's lock, which attaching waits for.
    raise InputError(faults.foreign(name))


@cache
def _migrations() -> dict[int, Path]:
    folders = (bundled("sql") / "migrations").glob("[0-9][0-9][0-9]")
    return {int(folder.name): folder for folder in sorted(folders)}


def _format_version(connection: Connection, name: str) -> int:
    try:
        (version,) = one_row(connection, "SELECT max(version) FROM format_version")
    except (duckdb.CatalogException, duckdb.BinderException) as error:
        raise InputError(faults.foreign(name)) from error
    if not isinstance(version, int):
        raise InputError(faults.foreign(name))
    if version > (known := max(_migrations())):
        cause = f"a newer outagelab wrote this database (format {version}; this one reads {known})"
        raise InputError(Problem(cause, "Upgrade outagelab. The file was not changed", name))
    return version


def _migrate(connection: Connection, stored_version: int) -> None:
    for version, folder in _migrations().items():
        if version > stored_version:
            for script in sorted(folder.glob("*.sql")):
                connection.execute(script.read_text(encoding="utf-8"))
            connection.execute("INSERT INTO format_version VALUES (?)", [version])
