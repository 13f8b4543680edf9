"""The diagnostic importance factor and its weighted sum (Arya 2015), to first order.

DIF = U x Q(component down) / Q, with U the component's hours down a year and Q the chance that
the load point is dark. Say the component darkens the load point's network for D hours a year
alone, and for E alone or in a cut set; the load point is dark for L hours, C of them by its
generator's changeover; and the generator is down a share q of the time (1 if there is none). Then

    DIF = U - D + (q E (8760 - U + D) + C D) / L.

D and E are constant over ranges of load points, so running totals of the weights over L give
the weighted sum without a table of components by load points.
"""

from collections.abc import Callable, Sequence

import numpy as np
import polars as pl

from outagelab.engines.joint_hours import Darkness, joint_hours
from outagelab.engines.model import Model
from outagelab.faults.ranges import expand, running_total, sum_over_ranges
from outagelab.network.model import layout_of
from outagelab.prediction.prepare import Prepared
from outagelab.units import HOURS_PER_YEAR

col = pl.col


class Importance:
    """Arrays over load points are in the order of the zones, as `weights` is."""

    def __init__(self, prepared: Prepared, weights: np.ndarray) -> None:
        self._network, self._weights, model = prepared.network, weights, prepared.model
        down_by_mode, dark = joint_hours(model, prepared.study.cut_set_order)
        component, count = prepared.modes["component"].to_numpy(), self._network.components.height
        self._down_hours = np.bincount(component, down_by_mode, count)[:count].astype(float)
        self._segments = _segments(dark, component).filter(col("component") < count)
        generator_down, changeover_hours, dark_hours = _load_point_hours(model, dark)
        self.is_ever_dark = dark_hours > 0
        per_hour = np.divide(1, dark_hours, out=np.zeros(len(weights)), where=self.is_ever_dark)
        self._factors = (
            self.is_ever_dark.astype(float),
            generator_down * per_hour,
            changeover_hours * per_hour,
        )

    def wcdif(self) -> pl.Series:
        """For each component of the network."""
        first, end = self._segments["first"].to_numpy(), self._segments["end"].to_numpy()

        def weighted_sum(values: np.ndarray) -> np.ndarray:
            total = running_total(values * self._weights)
            return total[end] - total[first]

        excess = self._excess(self._segments, weighted_sum)
        sums = np.bincount(self._segments["component"].to_numpy(), excess, len(self._down_hours))
        return pl.Series(self._down_hours * self._weights[self.is_ever_dark].sum() + sums)

    def dif(self, components: Sequence[int]) -> pl.DataFrame:
        """For these rows of the components, at every load point; null where one is never dark."""
        rows, loads = np.array(components, np.int64), layout_of(self._network).load_points
        places = pl.DataFrame({"component": rows, "place": np.arange(len(rows))})
        segments = self._segments.join(places, on="component")
        segment, load = expand(segments["first"].to_numpy(), segments["end"].to_numpy())
        table = np.outer(self._down_hours[rows], np.where(self.is_ever_dark, 1, np.nan))
        excess = self._excess(segments[segment], lambda values: values[load])
        table[segments["place"].to_numpy()[segment], load] += excess
        in_file_order = np.argsort(layout_of(self._network).zoning.load_order)
        shown = np.tile(in_file_order, len(rows))
        columns = {
            "component": self._network.components["id"].gather(np.repeat(rows, loads.height)),
            "load_point": loads["id"].gather(shown),
            "dif": table[:, in_file_order].ravel(),
            "weight": self._weights[shown],
        }
        return pl.DataFrame(columns, nan_to_null=True)

    def _excess(
        self, segments: pl.DataFrame, over_loads: Callable[[np.ndarray], np.ndarray]
    ) -> np.ndarray:
        """DIF less U. `over_loads` takes a factor of the load points to one for each segment."""
        alone, involved = segments["alone"].to_numpy(), segments["involved"].to_numpy()
        down = self._down_hours[segments["component"].to_numpy()]
        one, generator_down, changeover = map(over_loads, self._factors)
        return involved * (HOURS_PER_YEAR - down + alone) * generator_down + alone * (
            changeover - one
        )


def _load_point_hours(model: Model, dark: Darkness) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """q, C and L of the formula."""
    count, backups = len(model.loads.customers), model.backups
    generator_down = np.ones(count)
    backup, load = expand(backups.first, backups.end)
    generator_down[load] = backups.unavailability[backup]
    hours, bypasses = dark.hours / dark.members, model.modes.bypasses_backup[dark.mode]
    changeover, network = (
        sum_over_ranges(dark.first, dark.end, hours * rows, count) for rows in (bypasses, ~bypasses)
    )
    return generator_down, changeover, generator_down * network + changeover


def _segments(dark: Darkness, component_of_mode: np.ndarray) -> pl.DataFrame:
    """Each component's ranges, cut so that none overlap, with their D (`alone`) and E."""
    ranges = pl.DataFrame(dark._asdict()).with_columns(
        component=component_of_mode[dark.mode],
        alone=col("hours") * (col("members") == 1),
        involved="hours",
        open=pl.lit(1, pl.Int64),
    )
    amounts = col("alone", "involved", "open")
    steps = pl.concat(
        [
            ranges.select("component", "first", amounts),
            ranges.select("component", col("end").alias("first"), -amounts),
        ]
    )
    return (
        steps.sort("component", "first", maintain_order=True)
        .with_columns(amounts.cum_sum().over("component"), end=col("first").shift(-1))
        .filter((col("open") > 0) & (col("end") > col("first")))
    )
