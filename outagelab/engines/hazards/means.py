"""Expected numbers of failures of ageing components, with no sampling."""

import math

import numpy as np

from outagelab.engines.hazards.curves import (
    Curve,
    accumulated,
    age_at,
    cumulative,
    per_life,
)
from outagelab.jit import kernel

_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(6)
FATAL_HAZARD = 60.0  # nothing survives it
_FEWEST_CELLS, _MOST_CELLS = 32, 2048


@kernel
def years_alive(curve: Curve, years: float) -> float:
    """The integral of a new component's survival over `years`, at most one expected life."""
    if cumulative(curve, years) > FATAL_HAZARD:
        years = age_at(curve, FATAL_HAZARD)
    total, upper = 0.0, years
    # Panels shrink toward age zero, where the hazard may be infinite.
    for panel in range(64):
        width = min(years / 32, upper / 2) if panel < 63 else upper
        for node, weight in zip(_GAUSS_NODES, _GAUSS_WEIGHTS):  # noqa: B905
            age = upper - width * (1 + node) / 2
            total += weight * width / 2 * math.exp(-cumulative(curve, age))
        upper -= width
    return total


@kernel
def years_to_failure(curve: Curve, years: float) -> float:
    """As `years_alive`, for any span: survivors of a whole life start again as new."""
    if years <= curve.life_years:
        return years_alive(curve, years)
    life_hazard = per_life(curve)
    all_lives = years_alive(curve, curve.life_years) / -math.expm1(-life_hazard)
    if years == np.inf:
        return all_lives
    lives = math.floor(years / curve.life_years)
    rest = years_alive(curve, max(years - lives * curve.life_years, 0.0))
    return all_lives * -math.expm1(-lives * life_hazard) + math.exp(-lives * life_hazard) * rest


@kernel
def long_run_rate(curve: Curve, renewed: bool) -> float:
    """Failures a year of a component whose age has its stationary distribution."""
    if renewed:
        return 1 / years_to_failure(curve, np.inf)
    return per_life(curve) / curve.life_years


@kernel
def mean_failures(
    curves: np.ndarray,
    ages: np.ndarray,
    renewed: np.ndarray,
    horizons: np.ndarray,
    like_previous: np.ndarray,
) -> np.ndarray:
    """Failures within each row's horizon. Rows that differ only in age share their work."""
    means = np.zeros(len(curves))
    rate, increments = np.nan, np.empty(0)
    for row in range(len(curves)):
        curve, age, horizon = curves[row], ages[row], horizons[row]
        if not like_previous[row]:
            rate, increments = np.nan, np.empty(0)
        if horizon <= 0 or curve.multiplier == 0:
            continue
        if math.isnan(age):
            rate = long_run_rate(curve, renewed[row]) if math.isnan(rate) else rate
            means[row] = rate * horizon
        elif not renewed[row]:
            means[row] = accumulated(curve, per_life(curve), age + horizon) - cumulative(curve, age)
        elif len(increments) and age == ages[row - 1]:
            means[row] = means[row - 1]
        else:
            increments = increments if len(increments) else _renewal_increments(curve, horizon)
            means[row] = _delayed_renewals(curve, age, horizon, increments)
    return means


@kernel
def _renewal_increments(curve: Curve, horizon: float) -> np.ndarray:
    """Failures of a new component in each cell of the horizon, from the renewal equation.

    The renewal function is taken as linear within a cell, which keeps its long-run slope right
    however coarse the cells are.
    """
    life_hazard = per_life(curve)
    lives = min(accumulated(curve, life_hazard, horizon), 1e6) + horizon / curve.life_years
    cells = int(min(_FEWEST_CELLS + 256 * lives, _MOST_CELLS))
    width = horizon / cells
    survival = np.empty(cells)
    # Survival may fall too steeply for a two-point rule in the first cell, or in coarse cells.
    steep = 8 if cells == _MOST_CELLS else 1
    for cell in range(steep):
        survival[cell] = years_to_failure(curve, (cell + 1) * width) / width - survival[:cell].sum()
    for cell in range(steep, cells):
        survival[cell] = 1 - _mean_failed(curve, life_hazard, 0.0, cell * width, width)
    increments = np.empty(cells)
    for cell in range(cells):
        rest = -math.expm1(-accumulated(curve, life_hazard, (cell + 1) * width))
        for earlier in range(cell):
            rest -= increments[earlier] * survival[cell - earlier]
        increments[cell] = rest / survival[0]
    return increments


@kernel
def _delayed_renewals(curve: Curve, age: float, horizon: float, increments: np.ndarray) -> float:
    """The first failure from `age`, and those of its successors."""
    life_hazard, spent = per_life(curve), cumulative(curve, age)
    width = horizon / len(increments)
    mean = -math.expm1(spent - accumulated(curve, life_hazard, age + horizon))
    for cell in range(len(increments)):
        failed = _mean_failed(curve, life_hazard, spent, age + cell * width, width)
        mean += increments[-1 - cell] * failed
    return mean


@kernel
def _mean_failed(
    curve: Curve, life_hazard: float, spent: float, start: float, width: float
) -> float:
    """The chance of having failed, averaged over a cell by the two-point Gauss rule."""
    middle, offset = start + width / 2, width / math.sqrt(12)
    before = math.expm1(spent - accumulated(curve, life_hazard, middle - offset))
    after = math.expm1(spent - accumulated(curve, life_hazard, middle + offset))
    return -(before + after) / 2


@kernel
def hazards_by(curves: np.ndarray, years: np.ndarray) -> np.ndarray:
    """`accumulated` for each row."""
    hazards = np.empty(len(curves))
    for row in range(len(curves)):
        hazards[row] = accumulated(curves[row], per_life(curves[row]), years[row])
    return hazards


@kernel
def ages_at(curves: np.ndarray, hazard: float) -> np.ndarray:
    """The age at which each row has gathered `hazard`; NaN if it is renewed before that."""
    ages = np.full(len(curves), np.nan)
    for row in range(len(curves)):
        if curves[row].multiplier > 0 and hazard <= per_life(curves[row]):
            ages[row] = age_at(curves[row], hazard)
    return ages
