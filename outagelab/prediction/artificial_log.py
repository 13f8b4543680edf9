"""Writes a simulation's outages as the rows of an outage log."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl

from outagelab.engines.model import NO_THRESHOLD
from outagelab.engines.repair import CLOCK_SLACK_HOURS
from outagelab.engines.sequential.load_shapes import load_factors, running_curves
from outagelab.engines.simulator import Sampled
from outagelab.faults.ranges import expand
from outagelab.prediction.prepare import Prepared
from outagelab.tables.write import write_table
from outagelab.units import FIRST_SIMULATED_YEAR, HOURS_PER_YEAR, MINUTES_PER_HOUR

_ROWS_PER_FILE = 500_000
_SHORTEST_SUSTAINED_MINUTES = 1e-6


class LogSpool:
    """Keeps the rows in files, so that the database is free until the run has ended."""

    def __init__(self, prepared: Prepared, folder: Path) -> None:
        self.model, self.folder = prepared.model, folder
        self.momentary_minutes = prepared.study.momentary_minutes or 0.0
        self.running_curves = running_curves(self.model.loads.curves)
        modes = prepared.modes
        names = prepared.components.select(component="id", component_type="type")
        self.by_mode = names[modes["component"]].with_columns(
            modes["cause"], planned=modes["kind"] == "maintenance"
        )
        self.by_load = prepared.layout.load_points.select(
            "customers", "feeder", "sector", load_point="id", load_kw="average_kw"
        )
        self.files: list[tuple[int, Path]] = []
        self.rows = self.events = 0

    def add(self, outcome: Sampled, start_years: float) -> None:
        """Write the outages of a block that starts so many years into the run."""
        if outcome.outages is None:
            return
        for outages in _in_parts(outcome.outages):
            path = self.folder / f"{len(self.files)}.parquet"
            write_table(self._rows(outages, start_years), path)
            self.files.append((outcome.block.number, path))
        self.events += int(outcome.outages["fault"].max(initial=-1)) + 1

    def paths(self, blocks: int) -> list[Path]:
        """The files of the first so many blocks."""
        return [path for block, path in self.files if block < blocks]

    def _rows(self, outages: np.ndarray, start_years: float) -> pl.DataFrame:
        outage, load = expand(outages["first"], outages["end"])
        factor = np.ones(len(load))
        if self.running_curves.size:
            factor = load_factors(self.running_curves, outages)[
                self.model.loads.curve[load], outage
            ]
        events = pl.DataFrame(
            {
                "start": _dates(outages["start_hours"] + start_years * HOURS_PER_YEAR),
                "duration_minutes": self._minutes(outages),
                "event_id": self.events + 1 + outages["fault"].astype(np.int64),
            }
        ).hstack(self.by_mode[outages["mode"].astype(np.int64)])
        first_row, self.rows = self.rows + 1, self.rows + len(load)
        return (
            events[outage]
            .hstack(self.by_load[load])
            .with_columns(
                source_row=np.arange(first_row, self.rows + 1),
                customer_minutes=pl.col("customers") * pl.col("duration_minutes"),
                load_kw=pl.col("load_kw") * factor,
            )
        )

    def _minutes(self, outages: np.ndarray) -> np.ndarray:
        """Durations that fall on the same side of the threshold as they did in the run."""
        hours = outages["end_hours"] - outages["start_hours"]
        minutes = hours * MINUTES_PER_HOUR
        if self.model.momentary_hours == NO_THRESHOLD:
            return np.maximum(minutes, _SHORTEST_SUSTAINED_MINUTES * ~outages["is_momentary"])
        is_short = hours <= self.model.momentary_hours + CLOCK_SLACK_HOURS
        return np.where(is_short, np.minimum(minutes, self.momentary_minutes), minutes)


def _in_parts(outages: np.ndarray) -> Iterator[np.ndarray]:
    part = np.cumsum(outages["end"] - outages["first"], dtype=np.int64) // _ROWS_PER_FILE
    yield from np.split(outages, np.flatnonzero(np.diff(part)) + 1)


def _dates(hours: np.ndarray) -> np.ndarray:
    """Each simulated year starts on 1 January, so the last day of a leap year stays empty."""
    year, into_year = np.divmod(hours, HOURS_PER_YEAR)
    new_year = np.datetime64(str(FIRST_SIMULATED_YEAR), "Y") + year.astype("timedelta64[Y]")
    return new_year.astype("datetime64[us]") + (into_year * 3.6e9).astype("timedelta64[us]")
