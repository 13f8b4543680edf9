"""The mean of samples and its uncertainty, kept in constant memory."""

from dataclasses import dataclass

import numpy as np

from outagelab.jit import kernel


@dataclass(frozen=True)
class Moments:
    """`scatter` sums the products of the deviations of each pair of quantities."""

    count: int
    mean: np.ndarray
    scatter: np.ndarray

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
            self.scatter + other.scatter + np.outer(gap, gap) * weight,
        )

    @property
    def standard_error(self) -> np.ndarray:
        """Of each mean. NaN for a single sample."""
        return np.sqrt(self.scatter.diagonal() * self._to_variance_of_mean)

    def standard_error_of(self, gradient: np.ndarray) -> float:
        """Of a function of the means that has this gradient, by the delta method."""
        scatter = np.maximum(gradient @ self.scatter @ gradient, 0)
        return float(np.sqrt(scatter * self._to_variance_of_mean))

    @property
    def _to_variance_of_mean(self) -> float:
        return 1 / (self.count * (self.count - 1)) if self.count > 1 else np.nan


@kernel
def _moments(samples: np.ndarray, repeats: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    rows, columns = samples.shape
    mean, scatter, gap = np.zeros(columns), np.zeros((columns, columns)), np.empty(columns)
    for row in range(rows):
        for column in range(columns):
            mean[column] += repeats[row] * samples[row, column]
    mean /= repeats.sum()
    for row in range(rows):
        for column in range(columns):
            gap[column] = samples[row, column] - mean[column]
            for other in range(column + 1):
                scatter[column, other] += repeats[row] * (gap[column] * gap[other])
    for column in range(columns):
        for other in range(column):
            scatter[other, column] = scatter[column, other]
    return mean, scatter
