"""Components whose failure rate depends on their age: expected counts and exact failure times."""

from dataclasses import dataclass, replace

import numpy as np

from outagelab.engines.hazards.curves import BATHTUB, CURVE, PHASED, WEIBULL
from outagelab.engines.hazards.draws import PLAN, complete_plans, draw_failures
from outagelab.engines.hazards.means import FATAL_HAZARD, ages_at, hazards_by, mean_failures

__all__ = [
    "BATHTUB",
    "CURVE",
    "PHASED",
    "WEIBULL",
    "FailureSampler",
    "Hazards",
    "ages_at",
    "expected_failures",
    "expected_renewals",
    "hazards_by",
]

_HARMLESS_HAZARD = 1e-15  # over a whole life: no failure comes before the renewal


@dataclass(frozen=True, eq=False)
class Hazards:
    """One row for each ageing component.

    `curves` holds `CURVE` records. An age of NaN stands for the long run, in which the age has its
    stationary distribution. A component past its expected life is renewed at once.
    """

    curves: np.ndarray
    age_years: np.ndarray
    renewed_on_failure: np.ndarray

    def __len__(self) -> int:
        return len(self.curves)

    def take(self, rows: np.ndarray) -> "Hazards":
        """The rows that an index array or a mask picks."""
        return Hazards(self.curves[rows], self.age_years[rows], self.renewed_on_failure[rows])

    def scaled(self, factors: np.ndarray | float) -> "Hazards":
        """The same components with each hazard multiplied."""
        curves = self.curves.copy()
        curves["multiplier"] *= factors
        return replace(self, curves=curves)

    @property
    def starting_ages(self) -> np.ndarray:
        """Ages held to the expected life, the moment of renewal."""
        return np.minimum(self.age_years, self.curves["life_years"])


def expected_failures(hazards: Hazards, horizon_years: float | np.ndarray) -> np.ndarray:
    """The mean number of failures of each row over the horizon, those of successors included.

    Closed form for repaired components; the renewal equation, solved numerically, for the others.
    """
    horizons = np.broadcast_to(np.asarray(horizon_years, np.float64), len(hazards))
    ages = hazards.starting_ages
    if not hazards.renewed_on_failure.any():  # nothing to share, so no need to sort
        apart = np.zeros(len(hazards), bool)
        return mean_failures(hazards.curves, ages, apart, horizons.copy(), apart)
    curve_columns = [hazards.curves[name] for name in CURVE.names or ()]
    columns = [horizons, hazards.renewed_on_failure, *curve_columns]
    varying = [column for column in columns if (column != column[:1]).any()]
    order = np.lexsort([ages, *varying])
    like_previous = np.arange(len(hazards)) > 0
    for column in varying:
        like_previous[1:] &= column[order[1:]] == column[order[:-1]]
    means = np.empty(len(hazards))
    means[order] = mean_failures(
        hazards.curves[order],
        ages[order],
        hazards.renewed_on_failure[order],
        horizons[order],
        like_previous,
    )
    return means


def expected_renewals(hazards: Hazards, horizon_years: float) -> np.ndarray:
    """The mean number of planned renewals of each row, from now until just before the horizon."""
    renewals = np.zeros(len(hazards))
    life, ages = hazards.curves["life_years"], hazards.starting_ages
    planned = np.isfinite(life)
    interrupted = planned & hazards.renewed_on_failure & (hazards.curves["multiplier"] > 0)
    interrupted[interrupted] = (
        hazards_by(hazards.curves[interrupted], life[interrupted]) > _HARMLESS_HAZARD
    )
    on_time = planned & ~interrupted
    renewals[on_time] = np.where(
        np.isnan(ages[on_time]),
        horizon_years / life[on_time],
        np.ceil((ages[on_time] + horizon_years) / life[on_time]) - 1,
    )
    if interrupted.any():
        renewals[interrupted] = _renewals_among_failures(hazards.take(interrupted), horizon_years)
    return renewals


def _renewals_among_failures(hazards: Hazards, horizon_years: float) -> np.ndarray:
    """Today's unit, and each that replaces a failure, has a k-th renewal if k lives pass safely."""
    life, ages = hazards.curves["life_years"].copy(), hazards.starting_ages
    life_hazard = hazards_by(hazards.curves, life)
    spent = hazards_by(hazards.curves, np.nan_to_num(ages))
    renewals = np.zeros(len(hazards))
    lives = np.minimum(horizon_years / life, FATAL_HAZARD / life_hazard + 1)
    for k in range(1, int(lives.max()) + 2):
        in_time = k * life - ages < horizon_years
        renewals += in_time * np.exp(np.minimum(spent - k * life_hazard, 0))
        renewals += np.exp(-k * life_hazard) * expected_failures(hazards, horizon_years - k * life)
    per_failure = np.exp(-life_hazard) / -np.expm1(-life_hazard)
    in_long_run = expected_failures(hazards, horizon_years) * per_failure
    return np.where(np.isnan(ages), in_long_run, renewals)


class FailureSampler:
    """Draws failure times over a horizon. Threads may share it, each with its own generator."""

    def __init__(self, hazards: Hazards, horizon_years: float) -> None:
        self.horizon_years = float(horizon_years)
        self.expected_failures = expected_failures(hazards, horizon_years)
        self._mean = float(self.expected_failures.sum())
        self._plans = np.zeros(len(hazards), PLAN)
        self._plans["curve"] = hazards.curves
        self._plans["age_years"] = hazards.starting_ages
        self._plans["renewed"] = hazards.renewed_on_failure
        complete_plans(self._plans, self.horizon_years, self.expected_failures)
        self._edges = np.concatenate([[0.0], np.cumsum(self._plans["cell_width"])])

    def draw(self, replicates: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Rows and times in years of the failures, ordered by row and then by time.

        Replicate r covers [r * horizon, (r + 1) * horizon) and starts again from today's ages.
        """
        mean = self._mean * replicates
        room, state = int(mean + 8 * mean**0.5) + 64, rng.bit_generator.state
        while True:
            rows, times = np.empty(room, np.int32), np.empty(room)
            count = draw_failures(
                self._plans, self._edges, self.horizon_years, replicates, rng, rows, times
            )
            if count <= room:
                return rows[:count], times[:count]
            # The same draws again with room for all, so that large counts are not selected out.
            room, rng.bit_generator.state = count, state
