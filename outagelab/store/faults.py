"""Says in plain words why a database cannot be used."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import duckdb

from outagelab.errors import InputError, Problem

_LOCK = r"could not set lock|conflicting lock|used by another process|already open in"
_EXPLANATIONS = (
    (
        _LOCK,
        "another program is using the database",
        "Wait until it has finished, or close it, and try again",
    ),
    (
        r"no space left|not enough space|quota exceeded|file too large",
        "the disk is full",
        "Free some space and try again. What was stored before is unchanged",
    ),
    (
        r"permission denied|read-only file system|access is denied|operation not permitted",
        "the database or its folder does not allow this access",
        "Ask for permission, or copy the database to a folder of your own and name it with --db",
    ),
    (
        r"out of memory",
        "there is not enough memory for this",
        "Close other programs, or work on fewer rows at a time",
    ),
    (
        r"newer version of duckdb|database file with version",
        "a newer version of DuckDB wrote this database",
        "Upgrade outagelab and its libraries",
    ),
    (
        r"corrupt|checksum|could not read (enough|all) bytes|not a valid duckdb|serialization",
        "the database is damaged",
        "Restore it from a backup, or load the files again into a new one with --db",
    ),
)
_FAULTS_OF_THE_MACHINE = (
    OSError,
    duckdb.IOException,
    duckdb.FatalException,
    duckdb.OutOfMemoryException,
    duckdb.PermissionException,
    duckdb.SerializationException,
    duckdb.TransactionException,
)


def is_lock(error: Exception) -> bool:
    return re.search(_LOCK, str(error), re.IGNORECASE) is not None


def foreign(name: str) -> Problem:
    remedy = "Name another file with --db. This one was not changed"
    return Problem("this is not an outagelab database", remedy, name)


def problem(error: Exception, name: str) -> Problem:
    remedy = "Check the path, and that the disk has room and allows writing"
    detail = str(error).partition("\n")[0]
    unknown = Problem(f"the database cannot be used ({detail})", remedy, name)
    return _known_problem(error, name) or unknown


@contextmanager
def explained(name: str) -> Iterator[None]:
    """Faults of the file or the machine become an `InputError`; faults of our SQL stay loud."""
    try:
        yield
    except Exception as error:
        # DuckDB wraps Ctrl-C in an error of its own.
        if isinstance(error, duckdb.InterruptException) or (
            isinstance(error, RuntimeError) and "Query interrupted" in str(error)
        ):
            raise KeyboardInterrupt from error
        if isinstance(error, _FAULTS_OF_THE_MACHINE) or _is_damage(error):
            raise InputError(problem(error, name)) from error
        raise


def _is_damage(error: Exception) -> bool:
    return isinstance(error, duckdb.Error) and "corrupt" in str(error).partition("\n")[0].lower()


def _known_problem(error: Exception, name: str) -> Problem | None:
    # Words in a quoted path say nothing about the fault.
    message = re.sub(r'"[^"]*"', "", str(error))
    for pattern, cause, remedy in _EXPLANATIONS:
        if re.search(pattern, message, re.IGNORECASE):
            return Problem(cause, remedy, name)
    return None
