"""Cost against duration, in the one form that the engines and the SQL both evaluate."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from outagelab.decisions.costs.fields import PAYMENT

_BEFORE_ANY_DURATION = -1.0


@dataclass(frozen=True)
class Curve:
    """A duration d costs the sum, over the knots that it passes, of jump + slope x (d - knot)."""

    knots_hours: tuple[float, ...]
    jumps: tuple[float, ...]
    slopes: tuple[float, ...]


def curve_of(per: str, rows: pl.DataFrame) -> tuple[Curve, float]:
    """The curve of one sector's rows of one unit, and a factor that multiplies it.

    Prices per kWh differ only in the factor, so the engines take them all in one pass.
    """
    rows = rows.sort("duration_hours")
    hours, cost = rows["duration_hours"].fill_null(0).to_numpy(), rows["cost"].to_numpy()
    if per == "kwh":
        return Curve((0.0,), (0.0,), (1.0,)), float(cost[0])
    if per == PAYMENT:
        return Curve(tuple(hours), tuple(cost), (0.0,) * len(hours)), 1.0
    return _damage_function(hours, cost), 1.0


def _damage_function(hours: np.ndarray, cost: np.ndarray) -> Curve:
    """Straight between the points, from nothing at 0 h unless stated, and on at the last slope."""
    if hours[0] > 0:
        hours, cost = np.append(0, hours), np.append(0, cost)
    bends = np.diff(np.diff(cost) / np.diff(hours), prepend=0)
    return Curve(
        (_BEFORE_ANY_DURATION, *hours[:-1]), (cost[0], *np.zeros(len(bends))), (0.0, *bends)
    )
