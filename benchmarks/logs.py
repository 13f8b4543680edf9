"""Loading and summing a simulated log of ten million rows, against bare DuckDB."""

import tempfile
from datetime import datetime
from pathlib import Path

import duckdb
import numpy as np
import polars as pl

import outagelab
from benchmarks import measuring
from benchmarks.measuring import at_most, best_seconds, print_header

ROWS = 10_000_000
ROWS_PER_PART = 500_000
LOG_SECONDS = 10 * 365 * 86_400
ASSETS, FEEDERS = 200_000, 2000

CAUSES = ["Equipment failure", "Trees", "Animals", "Lightning", "Wind", "Vehicle", "Unknown"]
TYPES = ["Overhead line", "Cable", "Transformer", "Fuse", "Switch"]

BARE_LOAD = """
import duckdb
duckdb.connect("bare.duckdb").sql("CREATE TABLE log AS FROM read_csv('log.csv')")
"""


def log_part(rng: np.random.Generator, first_row: int, rows: int, whole: int) -> pl.DataFrame:
    """Rows as an outage system exports them. A third are further steps of the event before."""
    event = np.cumsum(rng.random(rows) < 2 / 3)
    asset = rng.integers(0, ASSETS, rows + 1)[event]
    seconds = (first_row + event * 1.5) * (LOG_SECONDS / whole)
    start = datetime(2011, 1, 1) + pl.duration(seconds=pl.Series(seconds.astype(np.int64)))
    customers = 1 + rng.lognormal(2.5, 1.5, rows).astype(np.int64)
    return pl.select(
        **{
            "Event No": pl.Series(first_row + event),
            "Time Off": start,
            "Time On": start
            + pl.duration(seconds=pl.Series(rng.lognormal(8.3, 1.3, rows).astype(np.int64))),
            "Circuit": "F" + pl.Series(asset % FEEDERS).cast(pl.String),
            "Equipment ID": "A" + pl.Series(asset).cast(pl.String),
            "Equipment Type": pl.Series(TYPES).gather(asset % len(TYPES)),
            "Cause": pl.Series(CAUSES).gather(rng.integers(0, len(CAUSES), rows + 1)[event]),
            "Customers Out": pl.Series(customers),
            "Load Lost (kW)": pl.Series((customers * rng.uniform(1, 3, rows)).round(1)),
        }
    )


def write_log(folder: Path, rows: int) -> Path:
    folder.mkdir()
    rng = np.random.default_rng(0)
    with (folder / "log.csv").open("wb") as file:
        for first_row in range(0, rows, ROWS_PER_PART):
            part = log_part(rng, first_row, ROWS_PER_PART, rows)
            part.write_csv(file, include_header=not first_row, datetime_format="%Y-%m-%d %H:%M:%S")
    return folder


def bare_sum(folder: Path, column: str) -> None:
    with duckdb.connect(folder / "bare.duckdb", read_only=True) as connection:
        minutes = 'epoch("Time On" - "Time Off") / 60'
        sums = f'sum("Customers Out"), sum("Customers Out" * {minutes})'
        connection.sql(f'SELECT "{column}", {sums} FROM log GROUP BY ALL').pl()


def ingest(folder: Path) -> measuring.Finished:
    return measuring.outagelab("ingest", "log.csv", "--customers-served", 5_000_000, folder=folder)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        small, folder = ingest(write_log(Path(name) / "small", ROWS // 10)), Path(name) / "large"
        bare = measuring.python("-c", BARE_LOAD, folder=write_log(folder, ROWS))
        large, db = ingest(folder), folder / "outagelab.duckdb"
        print(f"Bare DuckDB loads the log in {bare.seconds:.1f} s.\n")
        print_header()
        seconds, memory = f"{large.seconds:.1f} s", f"{large.peak_megabytes:,.0f} MB"
        at_most("Ingest of 10 million rows", seconds, large.seconds / bare.seconds, 5, "`read_csv`")
        at_most("… time", seconds, large.seconds / small.seconds, 13, "a tenth")
        at_most("… memory", memory, large.peak_megabytes / small.peak_megabytes, 13, "a tenth")
        at_most("… memory", memory, large.peak_megabytes / 3000, 1, "3 GB")
        for work, column, ours in (
            ("Indices", "Circuit", lambda: outagelab.indices(db=db)),
            ("Indices by feeder", "Circuit", lambda: outagelab.indices(db=db, by="feeder")),
            ("Pareto by component", "Equipment ID", lambda: outagelab.rank(db=db)),
            ("Pareto by type", "Equipment Type", lambda: outagelab.rank(db=db, group_by="type")),
        ):
            taken, unit = best_seconds(ours), best_seconds(lambda c=column: bare_sum(folder, c))
            at_most(work, f"{taken:.2f} s", taken / unit, 3, "a grouped sum")


if __name__ == "__main__":
    main()
