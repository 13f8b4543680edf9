"""Everything that an engine needs to know about a network and a study, as arrays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from outagelab.engines.hazards import FailureSampler
from outagelab.engines.repair import Durations
from outagelab.faults.graph import Graph
from outagelab.faults.table import Effects

NO_THRESHOLD = -1.0


@dataclass(frozen=True)
class Tolerance:
    """Normal tolerable times, counted as zero where negative. The mean is NaN if there is none."""

    mean_hours: np.ndarray
    sd_hours: np.ndarray

    @property
    def is_set(self) -> bool:
        return not np.isnan(self.mean_hours).all()


@dataclass(frozen=True)
class Modes:
    """One row for each way in which a component fails."""

    failures_per_year: np.ndarray  # the mean over the horizon
    repair: Durations
    tolerance: Tolerance
    bypasses_backup: np.ndarray  # a failed changeover darkens the load that it should save


@dataclass(frozen=True)
class Cells:
    """A cell is a mode with one case of what it does. The cells are sorted by mode."""

    mode: np.ndarray
    case: np.ndarray
    probability: np.ndarray  # within the mode


@dataclass(frozen=True)
class Loads:
    """The load points in the order of the zones."""

    customers: np.ndarray
    average_kw: np.ndarray
    tolerance: Tolerance
    curve: np.ndarray  # a row of `curves`
    curves: np.ndarray  # hourly factors with a mean of 1; no rows if loads stay at average


@dataclass(frozen=True)
class Backups:
    """Sorted ranges of load points that a generator of their own keeps supplied."""

    first: np.ndarray
    end: np.ndarray
    unavailability: np.ndarray
    failures_per_year: np.ndarray


@dataclass(frozen=True)
class CostTerm:
    """An interruption of d hours costs each load point `weight` x f(d).

    f(d) is the sum, over the knots that d passes, of `jumps + slopes x (d - knot)`. A knot below
    zero is passed by momentary interruptions too. Where the term `follows_load`, the sequential
    engine also multiplies it by the load curve's mean during the interruption.
    """

    weight: np.ndarray
    knots_hours: np.ndarray
    jumps: np.ndarray
    slopes: np.ndarray
    follows_load: bool = False


@dataclass(frozen=True)
class Model:
    """The input of all three engines."""

    graph: Graph
    effects: Effects
    modes: Modes
    cells: Cells
    loads: Loads
    backups: Backups
    ageing: FailureSampler | None
    ageing_modes: np.ndarray  # the mode of each of the sampler's rows
    horizon_years: int = 1
    momentary_hours: float = NO_THRESHOLD
    costs: tuple[CostTerm, ...] = ()

    @cached_property
    def cell_failures_per_year(self) -> np.ndarray:
        return self.modes.failures_per_year[self.cells.mode] * self.cells.probability

    @cached_property
    def has_tolerance(self) -> bool:
        return self.loads.tolerance.is_set or self.modes.tolerance.is_set

    @cached_property
    def has_extras(self) -> bool:
        """Whether there are effective indices or costs to sum besides the standard ones."""
        return self.has_tolerance or bool(self.costs)
