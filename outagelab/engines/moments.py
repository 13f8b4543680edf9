"""The mean of samples and its uncertainty, kept in constant memory."""

from dataclasses import dataclass

import numpy as np

from outagelab.engines.spells import HOURS, INTERRUPTIONS
from outagelab.jit import kernel


@dataclass(frozen=True)
class Moments:
    """`scatter` sums squared deviations, and `cross` those of interruptions times hours."""

    count: int
    mean: np.ndarray
    scatter: np.ndarray
    cross: float

    @classmethod
    def of(cls, samples: np.ndarray, repeats: np.ndarray | None = None) -> "Moments":
        """The moments of the rows of a table of quantities, each repeated so many times."""
        repeats = np.ones(len(samples), np.int64) if repeats is None else repeats
        return cls(int(repeats.sum()), *_moments(np.ascontiguousarray(samples), repeats))

    def __add__(self, other: "Moments") -> "Moments":
        """Merge as Chan, Golub and LeVeque do, which loses no digits."""
        count, gap = self.count + other.count, other.mean - self.mean
        weight = self.count * other.count / count
        return Moments(
            count,
            self.mean + gap * (other.count / count),
            self.scatter + other.scatter + gap**2 * weight,
            self.cross + other.cross + gap[INTERRUPTIONS] * gap[HOURS] * weight,
        )

    @property
    def standard_error(self) -> np.ndarray:
        """Of each mean. NaN for a single sample."""
        return np.sqrt(self.scatter * self._to_variance_of_mean)

    @property
    def mean_duration_error(self) -> float:
        """The standard error of hours over interruptions, by the delta method."""
        if not self.mean[INTERRUPTIONS]:
            return np.nan
        ratio = self.mean[HOURS] / self.mean[INTERRUPTIONS]
        scatter = self.scatter[HOURS] + ratio**2 * self.scatter[INTERRUPTIONS]
        variance = max(scatter - 2 * ratio * self.cross, 0) * self._to_variance_of_mean
        return float(np.sqrt(variance) / self.mean[INTERRUPTIONS])

    @property
    def _to_variance_of_mean(self) -> float:
        return 1 / (self.count * (self.count - 1)) if self.count > 1 else np.nan


@kernel
def _moments(samples: np.ndarray, repeats: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    rows, columns = samples.shape
    mean, scatter, cross = np.zeros(columns), np.zeros(columns), 0.0
    for row in range(rows):
        for column in range(columns):
            mean[column] += repeats[row] * samples[row, column]
    mean /= repeats.sum()
    for row in range(rows):
        for column in range(columns):
            scatter[column] += repeats[row] * (samples[row, column] - mean[column]) ** 2
        more_often = samples[row, INTERRUPTIONS] - mean[INTERRUPTIONS]
        cross += repeats[row] * more_often * (samples[row, HOURS] - mean[HOURS])
    return mean, scatter, cross
