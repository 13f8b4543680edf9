"""Failure times of one component under several hazards, from the same luck.

A failure comes when the cumulative hazard has grown by a standard exponential. In each pass
through the horizon all variants get the same exponentials, and the same share of life used where
the age is unknown, so a variant with less hazard has the same failures later or not at all.
"""

import math
from typing import Any

import numpy as np

from outagelab.engines.hazards.curves import accumulated, per_life, years_at
from outagelab.jit import kernel

FAILURE = np.dtype(
    [("variant", np.int64), ("row", np.int64), ("luck", np.int64), ("years", np.float64)]
)
"""The failures that variants have from the same exponential share a `luck` number."""


@kernel
def most_hazard(curves: np.ndarray, ages: np.ndarray, horizon: float) -> np.ndarray:
    """For each row, a bound on what any of its variants (columns) gathers before it fails."""
    bound = np.zeros(len(curves))
    for row in range(len(curves)):
        for variant in range(curves.shape[1]):
            curve, age = curves[row, variant], ages[row, variant]
            life_hazard = per_life(curve)
            if math.isnan(age):
                hazard = math.ceil(horizon / curve.life_years) * life_hazard
            else:
                hazard = accumulated(curve, life_hazard, age + horizon)
                hazard -= accumulated(curve, life_hazard, age)
            bound[row] = max(bound[row], hazard)
    return bound


@kernel
def draw_coupled(
    curves: np.ndarray,
    ages: np.ndarray,
    renewed: np.ndarray,
    bound: np.ndarray,
    horizon: float,
    passes: int,
    rng: np.random.Generator,
) -> np.ndarray:
    """The fields of `FAILURE`, record after record. Passes in which none can fail are skipped."""
    found, luck, age = [0.0][:0], 0, np.empty(curves.shape[1])
    for row in range(len(curves)):
        sample, gap = 0, rng.standard_exponential()
        while gap < bound[row] * (passes - sample):
            skipped = min(int(gap / bound[row]), passes - sample - 1)
            sample += skipped
            step, used = max(gap - skipped * bound[row], 0.0), rng.random()
            for variant in range(len(age)):
                age[variant] = ages[row, variant]
                if math.isnan(age[variant]):
                    age[variant] = used * curves[row, variant].life_years
            elapsed = np.zeros(len(age))
            while elapsed.min() < horizon:
                _advance(curves[row], renewed[row], age, elapsed, step, horizon)
                for failing in np.flatnonzero(elapsed < horizon):
                    found.append(float(failing))
                    found.append(float(row))
                    found.append(float(luck))
                    found.append(sample * horizon + elapsed[failing])
                step, luck = rng.standard_exponential(), luck + 1
            sample, gap = sample + 1, rng.standard_exponential()
    return np.array(found)


@kernel
def _advance(
    curves: np.ndarray,
    renewed: np.ndarray,
    age: np.ndarray,
    elapsed: np.ndarray,
    step: float,
    horizon: float,
) -> None:
    """Take each variant to its next failure."""
    for variant in range(len(age)):
        years = _wait(curves[variant], age[variant], step, horizon - elapsed[variant])
        elapsed[variant] += years
        age[variant] = 0.0 if renewed[variant] else age[variant] + years


@kernel
def _wait(curve: Any, age: float, step: float, years_left: float) -> float:
    """The years until the hazard has grown by `step`; infinite if there are not enough left."""
    if years_left <= 0:
        return np.inf
    life_hazard = per_life(curve)
    hazard = accumulated(curve, life_hazard, age) + step
    if hazard >= accumulated(curve, life_hazard, age + years_left):
        return np.inf
    return max(years_at(curve, life_hazard, hazard) - age, 0.0)
