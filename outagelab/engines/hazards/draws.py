"""Exact failure times of ageing components, at a cost proportional to the failures drawn.

Each (component, replicate) pair is a cell on one long line, as wide as minus the log of its chance
of no failure. Exponential steps along the line land only in cells that fail, and skip the others.
"""

import math
from typing import Any

import numpy as np

from outagelab.engines.hazards.curves import (
    CURVE,
    accumulated,
    age_at,
    cumulative,
    per_life,
    years_at,
)
from outagelab.engines.hazards.means import years_to_failure
from outagelab.jit import kernel

PLAN = np.dtype(
    [
        ("curve", CURVE),
        ("age_years", np.float64),
        ("renewed", np.int64),
        ("life_hazard", np.float64),
        ("spent_hazard", np.float64),
        ("hazard_if_new", np.float64),
        ("cell_width", np.float64),
    ]
)

Plan = Any

_CERTAIN = 40.0
"""The width of a cell that is always visited: a step passes over it with chance 4e-18."""


@kernel
def complete_plans(plans: np.ndarray, horizon: float, means: np.ndarray) -> None:
    """Fill in what the draws would otherwise work out again for every failure."""
    for row in range(len(plans)):
        plan = plans[row]
        if means[row] <= 0:
            continue
        plan.life_hazard = per_life(plan.curve)
        plan.hazard_if_new = accumulated(plan.curve, plan.life_hazard, horizon)
        if not math.isnan(plan.age_years):
            plan.spent_hazard = cumulative(plan.curve, plan.age_years)
            end = accumulated(plan.curve, plan.life_hazard, plan.age_years + horizon)
            width = end - plan.spent_hazard
            plan.cell_width = min(width, _CERTAIN) if plan.renewed else width
            continue
        chance = means[row]
        if plan.renewed:
            chance *= years_to_failure(plan.curve, horizon) / horizon
        plan.cell_width = -math.log1p(-chance) if chance < 1 else _CERTAIN


@kernel
def draw_failures(
    plans: np.ndarray,
    edges: np.ndarray,
    horizon: float,
    replicates: int,
    rng: np.random.Generator,
    rows: np.ndarray,
    times: np.ndarray,
) -> int:
    """Write failures into `rows` and `times`, and return their number even if they do not fit.

    `edges` is the running total of the cell widths, starting at zero.
    """
    count, row, position = 0, 0, 0.0
    last_moment = np.nextafter(replicates * horizon, 0.0)
    while True:
        position += rng.standard_exponential()
        if position >= edges[-1] * replicates:
            return count
        if position >= edges[row + 1] * replicates:
            row = _row_at(edges, replicates, position, row)
        plan, row_start = plans[row], edges[row] * replicates
        replicate = min(int((position - row_start) / plan.cell_width), replicates - 1)
        depth = max(position - row_start - replicate * plan.cell_width, 0.0)
        if math.isnan(plan.age_years):
            time, start_age, hazard = _first_in_long_run(plan, horizon, rng)
        else:
            start_age, hazard = plan.age_years, plan.spent_hazard + depth
            time = max(years_at(plan.curve, plan.life_hazard, hazard) - start_age, 0.0)
        # A repaired component of known age is a Poisson process: the steps find all its failures.
        followed = plan.renewed or math.isnan(plan.age_years)
        if followed:
            position = row_start + (replicate + 1) * plan.cell_width
        while time < horizon:
            if count < len(rows):
                rows[count], times[count] = row, min(replicate * horizon + time, last_moment)
            count += 1
            if not followed:
                break
            step = rng.standard_exponential()
            hazard += step
            time = _next_failure(plan, time, start_age, hazard, step)


@kernel
def _row_at(edges: np.ndarray, replicates: int, position: float, low: int) -> int:
    """Gallop, then bisect: the row is usually near, and never costs more than a logarithm."""
    stride = 1
    while low + stride < len(edges) - 1 and edges[low + stride] * replicates <= position:
        low, stride = low + stride, stride * 2
    high = min(low + stride, len(edges) - 1)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if edges[middle] * replicates <= position else (low, middle)
    return low


@kernel
def _next_failure(plan: Plan, time: float, start_age: float, hazard: float, step: float) -> float:
    if not plan.renewed:
        if step >= plan.hazard_if_new + plan.life_hazard:  # more than any window can hold
            return np.inf
        return years_at(plan.curve, plan.life_hazard, hazard) - start_age
    if step >= plan.hazard_if_new:
        return np.inf
    return time + years_at(plan.curve, plan.life_hazard, step)


@kernel
def _first_in_long_run(
    plan: Plan, horizon: float, rng: np.random.Generator
) -> tuple[float, float, float]:
    """The first failure when the age is unknown: its time (infinite if there is none), the age at
    the start of the horizon, and the hazard accumulated at the failure.
    """
    if plan.renewed:
        # The first failure of a stationary renewal process has a density proportional to the
        # survival of a new component. The tries average the failures that the cell will yield.
        while True:
            time = horizon * rng.random()
            if rng.standard_exponential() > accumulated(plan.curve, plan.life_hazard, time):
                return time, 0.0, 0.0
    if plan.cell_width == _CERTAIN:
        start_age = plan.curve.life_years * rng.random()
        hazard = cumulative(plan.curve, start_age) + rng.standard_exponential()
        return years_at(plan.curve, plan.life_hazard, hazard) - start_age, start_age, hazard
    # The cell was hit with a chance equal to its mean count, so this is a typical failure: at any
    # time, and at an age weighted by the hazard. It stands only if none came before it.
    time, hazard = horizon * rng.random(), plan.life_hazard * rng.random()
    start_age = age_at(plan.curve, hazard) - time
    step_back = rng.standard_exponential()
    if step_back >= plan.hazard_if_new + plan.life_hazard:
        return time, start_age, hazard
    lives = math.floor(start_age / plan.curve.life_years)
    at_start = lives * plan.life_hazard
    at_start += cumulative(plan.curve, max(start_age - lives * plan.curve.life_years, 0.0))
    return (time if step_back > hazard - at_start else np.inf), start_age, hazard
