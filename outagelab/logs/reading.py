"""Reads a file as an outage log, an asset register or a table of customers served."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import polars as pl

from outagelab.logs.schemas import COLUMNS, REJECTED_COLUMNS
from outagelab.tables.options import ReadOptions

Kind = Literal["outages", "assets", "customers"]


@dataclass(frozen=True)
class Batch:
    accepted: pl.DataFrame
    other: pl.DataFrame
    rejected: pl.DataFrame


@dataclass
class Reading:
    kind: Kind
    file: str
    headers: tuple[str, ...]
    mapping: dict[str, Any]
    _frame: pl.DataFrame
    notes: list[str] = field(default_factory=list)
    rows_skipped: int = 0

    def batches(self) -> Iterator[Batch]:
        frame, columns = self._frame.with_row_index("source_row", 2), COLUMNS[self.kind]
        if self.kind == "outages":
            frame = frame.cast({"start": pl.Datetime("us")})
            if "end" in frame.columns:
                span = pl.col("end").cast(pl.Datetime("us")) - pl.col("start")
                frame = frame.with_columns(duration_minutes=span.dt.total_microseconds() / 6e7)
            frame = frame.with_columns(
                customer_minutes=pl.col("customers") * pl.col("duration_minutes")
            )
        if self.kind == "assets":
            frame = frame.with_columns(installed_year_only=False)
        accepted = frame.select(
            (pl.col(name) if name in frame.columns else pl.lit(None)).cast(dtype).alias(name)
            for name, dtype in columns.items()
        )
        other = frame.select(pl.exclude(*columns, "end").cast(pl.String))
        yield Batch(accepted, other, pl.DataFrame(schema=REJECTED_COLUMNS))


def read_file(
    path: Path,
    options: ReadOptions | None = None,
    *,
    kind: Kind | None = None,
    remembered: Mapping[str, Mapping[str, Any]] | None = None,
    name: str | None = None,
) -> list[Reading]:
    is_parquet = path.suffix == ".parquet"
    frame = pl.read_parquet(path) if is_parquet else pl.read_csv(path, try_parse_dates=True)
    if kind is None:
        kind = "outages" if "start" in frame else "assets" if "id" in frame else "customers"
    mapping = {"columns": {column: column for column in frame.columns if column in COLUMNS[kind]}}
    return [Reading(kind, name or str(path), tuple(frame.columns), mapping, frame)]
