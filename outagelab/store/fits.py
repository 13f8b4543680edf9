"""Keeps the latest fit of each log."""

from dataclasses import dataclass
from datetime import UTC, datetime

import polars as pl

from outagelab.store.database import Connection, frame_of
from outagelab.version import __version__

FIT_TABLES = ("fits", "fit_assets", "fit_findings")


@dataclass(frozen=True, eq=False)
class StoredFit:
    log_revision: str
    document: str
    assets: pl.DataFrame
    findings: pl.DataFrame


def save_fit(connection: Connection, log_id: int, fit: StoredFit) -> None:
    """In place of the log's earlier fit."""
    for table in FIT_TABLES:
        connection.execute(f"DELETE FROM {table} WHERE log_id = ?", [log_id])
    now = datetime.now(UTC).replace(tzinfo=None)
    row = [log_id, fit.log_revision, now, __version__, fit.document]
    connection.execute("INSERT INTO fits VALUES (?, ?, ?, ?, ?)", row)
    for table, frame in (("fit_assets", fit.assets), ("fit_findings", fit.findings)):
        if frame.is_empty():
            continue
        connection.register("fit_rows", frame.with_row_index("position").to_arrow())
        query = f"INSERT INTO {table} BY NAME SELECT ? AS log_id, * FROM fit_rows"
        connection.execute(query, [log_id])
        connection.unregister("fit_rows")


def load_fit(connection: Connection, log_id: int) -> StoredFit | None:
    query = "SELECT log_revision, document FROM fits WHERE log_id = ?"
    if not (rows := connection.execute(query, [log_id]).fetchall()):
        return None
    query = "SELECT * EXCLUDE (log_id, position) FROM {} WHERE log_id = ? ORDER BY position"
    assets = frame_of(connection, query.format("fit_assets"), [log_id])
    findings = frame_of(connection, query.format("fit_findings"), [log_id])
    return StoredFit(rows[0][0], rows[0][1], assets, findings)
