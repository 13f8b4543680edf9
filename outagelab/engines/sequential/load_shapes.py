"""The load during an outage, from hourly curves with a mean of 1."""

import numpy as np

from outagelab.jit import borrowing_kernel, wide
from outagelab.units import HOURS_PER_YEAR


def running_curves(curves: np.ndarray) -> np.ndarray:
    """The integral of each curve up to each full hour of the year."""
    return np.concatenate([np.zeros((len(curves), 1)), np.cumsum(curves, axis=1)], axis=1)


def load_factors(running: np.ndarray, outages: np.ndarray) -> np.ndarray:
    """For each curve a row with its mean during each outage."""
    factors = np.ones((len(running), len(outages)))
    _fill_factors(running, outages, factors)
    return factors


@borrowing_kernel
def energy_hours(running: np.ndarray, start_hours: float, end_hours: float) -> float:
    """The energy not supplied for each kW of average load."""
    year_start = np.floor(start_hours * (1 / HOURS_PER_YEAR)) * HOURS_PER_YEAR
    return _up_to(running, end_hours - year_start) - _up_to(running, start_hours - year_start)


@borrowing_kernel
def _up_to(running: np.ndarray, hours: float) -> float:
    whole_years = 0.0
    while hours >= HOURS_PER_YEAR:
        hours, whole_years = hours - HOURS_PER_YEAR, whole_years + HOURS_PER_YEAR
    hour = wide(hours)
    return whole_years + running[hour] + (hours - hour) * (running[hour + 1] - running[hour])


@borrowing_kernel
def _fill_factors(running: np.ndarray, outages: np.ndarray, factors: np.ndarray) -> None:
    for curve in range(len(running)):
        for row in range(len(outages)):
            start_hours, end_hours = outages[row].start_hours, outages[row].end_hours
            if end_hours > start_hours:
                at_load = energy_hours(running[curve], start_hours, end_hours)
                factors[curve, row] = at_load / (end_hours - start_hours)
