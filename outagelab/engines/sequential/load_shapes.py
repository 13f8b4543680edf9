"""The load during an outage, from hourly curves with a mean of 1."""

from typing import NamedTuple

import numpy as np

from outagelab.jit import borrowing_kernel, unsigned, wide
from outagelab.units import HOURS_PER_YEAR

_HOURS = int(HOURS_PER_YEAR)


class Moment(NamedTuple):
    year_start_hours: float
    hour: int
    share_of_hour: float


def running_curves(curves: np.ndarray) -> np.ndarray:
    """The integral of each curve, in a column, up to each full hour of the year."""
    return np.concatenate([np.zeros((1, len(curves))), np.cumsum(curves, axis=1).T]).copy()


def load_factors(running: np.ndarray, outages: np.ndarray) -> np.ndarray:
    """For each curve a row with its mean during each outage."""
    factors = np.ones((running.shape[1], len(outages)))
    _fill_factors(running, outages, factors)
    return factors


@borrowing_kernel
def moment_of(hours: float) -> Moment:
    """A time of at least zero, divided so that every curve can be read there."""
    whole = wide(hours)
    hour_of_year = wide(unsigned(whole) % unsigned(_HOURS))
    return Moment(float(whole - hour_of_year), unsigned(hour_of_year), hours - whole)


@borrowing_kernel
def energy_hours(running: np.ndarray, curve: int, start: Moment, end: Moment) -> float:
    """The energy not supplied for each kW of average load."""
    within_year = _up_to(running, curve, end) - _up_to(running, curve, start)
    return within_year + (end.year_start_hours - start.year_start_hours)


@borrowing_kernel
def _up_to(running: np.ndarray, curve: int, moment: Moment) -> float:
    before = running[moment.hour, curve]
    return before + moment.share_of_hour * (running[moment.hour + unsigned(1), curve] - before)


@borrowing_kernel
def _fill_factors(running: np.ndarray, outages: np.ndarray, factors: np.ndarray) -> None:
    for row in range(len(outages)):
        start_hours, end_hours = outages[row].start_hours, outages[row].end_hours
        if end_hours > start_hours:
            start, end = moment_of(start_hours), moment_of(end_hours)
            for curve in range(len(factors)):
                at_load = energy_hours(running, curve, start, end)
                factors[curve, row] = at_load / (end_hours - start_hours)
