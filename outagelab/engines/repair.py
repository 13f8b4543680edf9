"""Distributions of the time that an outage lasts."""

from dataclasses import dataclass

import numpy as np

EXPONENTIAL, FIXED, WEIBULL, LOGNORMAL = range(4)

CLOCK_SLACK_HOURS = 1e-6
"""More than a simulated clock's rounding, so that an outage of just the limit never passes it."""

RAYLEIGH_SHAPE = 2.0
"""A Rayleigh distribution is the Weibull of this shape."""


@dataclass(frozen=True)
class Durations:
    """`shape` is the Weibull's shape, or the standard deviation of the lognormal's logarithm."""

    mean_hours: np.ndarray
    family: np.ndarray
    shape: np.ndarray

    @classmethod
    def of_family(cls, mean_hours: np.ndarray, family: int) -> "Durations":
        return cls(mean_hours, np.full(len(mean_hours), family, np.int8), np.ones(len(mean_hours)))

    def take(self, rows: np.ndarray) -> "Durations":
        return Durations(self.mean_hours[rows], self.family[rows], self.shape[rows])

    @property
    def is_fixed(self) -> np.ndarray:
        return self.family == FIXED

    @property
    def longest_hours(self) -> np.ndarray:
        return np.where(self.is_fixed, self.mean_hours, np.inf)

    def beyond(self, limit_hours: float | np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """P(D > limit), and the mean of D where it is and 0 where it is not."""
        limit = np.broadcast_to(limit_hours, self.mean_hours.shape)
        chance = (self.mean_hours > limit + CLOCK_SLACK_HOURS).astype(float)
        hours = self.mean_hours * chance
        is_random = ~self.is_fixed & (self.mean_hours > 0) & (limit > 0) & (limit < np.inf)
        for family in np.unique(self.family[is_random]):
            rows = np.flatnonzero(is_random & (self.family == family))
            mean = self.mean_hours[rows]
            chance[rows], share = _TAILS[family](limit[rows] / mean, self.shape[rows])
            hours[rows] = mean * share
        return chance, hours

    def mean_up_to(self, limit_hours: np.ndarray) -> np.ndarray:
        """The mean of min(D, limit)."""
        chance, hours = self.beyond(limit_hours)
        return self.mean_hours - hours + np.where(chance > 0, limit_hours, 0) * chance

    def scale_hours(self) -> np.ndarray:
        """What multiplies E ** (1 / shape) or exp(shape x Z) in a draw."""
        scale = self.mean_hours * np.where(
            self.family == LOGNORMAL, np.exp(-(self.shape**2) / 2), 1
        )
        if (is_weibull := self.family == WEIBULL).any():
            scale[is_weibull] /= _weibull_mean(self.shape[is_weibull])
        return scale


def weibull_shape(cv: np.ndarray) -> np.ndarray:
    """The shape with this ratio of standard deviation to mean."""
    from scipy.optimize import brentq
    from scipy.special import gammaln

    def excess(shape: float, wanted: float) -> float:
        return gammaln(1 + 2 / shape) - 2 * gammaln(1 + 1 / shape) - np.log1p(wanted**2)

    distinct, of_row = np.unique(cv, return_inverse=True)
    return np.array([brentq(excess, 0.1, 1000, args=(wanted,)) for wanted in distinct])[of_row]


def lognormal_shape(cv: np.ndarray) -> np.ndarray:
    """The standard deviation of the logarithm, for this ratio of standard deviation to mean."""
    return np.sqrt(np.log1p(cv**2))


# Each tail takes the limit in units of the mean, and gives the shares of outages and of hours.


def _exponential_tail(limit: np.ndarray, shape: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return np.exp(-limit), (1 + limit) * np.exp(-limit)


def _weibull_tail(limit: np.ndarray, shape: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    from scipy.special import gammaincc

    with np.errstate(over="ignore"):
        hazard = (limit * _weibull_mean(shape)) ** shape
    return np.exp(-hazard), gammaincc(1 + 1 / shape, hazard)


def _lognormal_tail(limit: np.ndarray, shape: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    from scipy.special import ndtr

    standard = np.log(limit) / shape
    return ndtr(-standard - shape / 2), ndtr(-standard + shape / 2)


def _weibull_mean(shape: np.ndarray) -> np.ndarray:
    from scipy.special import gamma

    return gamma(1 + 1 / shape)


_TAILS = {EXPONENTIAL: _exponential_tail, WEIBULL: _weibull_tail, LOGNORMAL: _lognormal_tail}
