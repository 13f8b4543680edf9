"""Keeps the named inputs that users upload or build in the dashboard."""

import uuid
from collections.abc import Mapping
from datetime import UTC, datetime

import polars as pl

from outagelab.store.database import Connection, frame_of, one_row


def save_input(connection: Connection, kind: str, name: str, parts: Mapping[str, bytes]) -> None:
    """Store the input in place of any of its kind and name."""
    delete_input(connection, kind, name)
    head = (kind, name, datetime.now(UTC).replace(tzinfo=None), uuid.uuid4().hex)
    rows = [(*head, part, content) for part, content in parts.items()]
    connection.executemany("INSERT INTO saved_inputs VALUES (?, ?, ?, ?, ?, ?)", rows)


def delete_input(connection: Connection, kind: str, name: str) -> None:
    connection.execute("DELETE FROM saved_inputs WHERE kind = ? AND name = ?", [kind, name])


def input_parts(connection: Connection, kind: str, name: str) -> dict[str, bytes]:
    """Empty if there is no such input."""
    query = "SELECT part, content FROM saved_inputs WHERE kind = ? AND name = ?"
    return dict(connection.execute(query, [kind, name]).fetchall())


def list_inputs(connection: Connection) -> pl.DataFrame:
    """The newest first."""
    query = "SELECT DISTINCT kind, name, saved_at, stamp FROM saved_inputs ORDER BY saved_at DESC"
    return frame_of(connection, query)


def fits_stamp(connection: Connection) -> str:
    """Changes whenever a fit is stored."""
    query = "SELECT string_agg(fitted_at, ' ' ORDER BY log_id) FROM fits"
    return one_row(connection, query)[0] or ""
