"""Load points with a generator of their own are dark only while it is out of order too.

With q its unavailability, an outage of d hours becomes q + rate x d / 8760 interruptions and
q x d hours (Arya 2015, equations 12 and 13 with their missing factors).
"""

from dataclasses import dataclass, replace

import numpy as np

from outagelab.engines.model import Backups, Model
from outagelab.engines.repair import Durations
from outagelab.engines.spells import Spells
from outagelab.faults.ranges import expand
from outagelab.units import HOURS_PER_YEAR

UNBACKED = -1

_LEAST_UNAVAILABILITY = 1e-30


@dataclass(frozen=True)
class WhileDown(Durations):
    """The stretches of an outage during which a generator is down too.

    With c its repairs per hour, the stretches longer than x number
    q exp(-c x) (P(D > x) + c E[max(D - x, 0)]): it is down at the start, or it fails later.
    """

    outage: Durations
    repairs_per_hour: np.ndarray  # 0 if it is down throughout or not at all

    @classmethod
    def of(cls, outage: Durations, repairs_per_hour: np.ndarray) -> "WhileDown":
        mean_hours = outage.mean_hours / (1 + repairs_per_hour * outage.mean_hours)
        return cls(mean_hours, outage.family, outage.shape, outage, repairs_per_hour)

    @property
    def is_fixed(self) -> np.ndarray:
        return self.outage.is_fixed & (self.repairs_per_hour == 0)

    @property
    def longest_hours(self) -> np.ndarray:
        return self.outage.longest_hours

    def take(self, rows: np.ndarray) -> "WhileDown":
        return WhileDown.of(self.outage.take(rows), self.repairs_per_hour[rows])

    def beyond(self, limit_hours: float | np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        chance, hours = self.outage.beyond(limit_hours)
        passed, rate = np.where(chance > 0, np.maximum(limit_hours, 0), 0), self.repairs_per_hour
        hours_left = np.maximum(hours - passed * chance, 0)
        weight = np.exp(-rate * passed) / (1 + rate * self.outage.mean_hours)
        chance = weight * (chance + rate * hours_left)
        return chance, passed * chance + weight * hours_left


def split_at_backups(
    backups: Backups, first: np.ndarray, end: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Cut ranges where a backup begins or ends: each part's range, its limits, and its backup."""
    edges = np.unique(np.concatenate([[0, np.iinfo(np.int32).max], backups.first, backups.end]))
    backup_of_segment = np.full(len(edges), UNBACKED)
    backup_of_segment[np.searchsorted(edges, backups.first)] = np.arange(len(backups.first))
    row, segment = expand(np.searchsorted(edges, first, "right") - 1, np.searchsorted(edges, end))
    part_first = np.maximum(first[row], edges[segment])
    return row, part_first, np.minimum(end[row], edges[segment + 1]), backup_of_segment[segment]


def expect_backups(model: Model, spells: Spells) -> Spells:
    """The spells as the load points see them, in expectation."""
    if not len(model.backups.first):
        return spells
    row, first, end, backup = split_at_backups(model.backups, spells.first, spells.end)
    parts = spells.take(row)
    is_backed = (backup != UNBACKED) & ~model.modes.bypasses_backup[parts.mode]
    down = np.maximum(model.backups.unavailability[backup], _LEAST_UNAVAILABILITY)
    per_hour = model.backups.failures_per_year[backup] * is_backed / HOURS_PER_YEAR
    times = model.backups.unavailability[backup] + per_hour * parts.duration.mean_hours
    share = parts.share * np.where(is_backed, times, 1)
    duration = WhileDown.of(parts.duration, per_hour / down)
    return replace(parts, first=first, end=end, share=share, duration=duration)


def draw_backups(backups: Backups, outages: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """What is left of drawn outages, given each generator's luck during each of them."""
    row, first, end, backup = split_at_backups(backups, outages["first"], outages["end"])
    parts = outages.take(row)
    parts["first"], parts["end"] = first, end
    left = [parts[backup == UNBACKED]]
    parts, backup = parts[backup != UNBACKED], backup[backup != UNBACKED]
    is_down = rng.random(len(parts)) < backups.unavailability[backup]
    while len(parts):
        changes_at = parts["start_hours"] + _hours_in_state(backups, backup, is_down, rng)
        dark = parts[is_down]
        dark["end_hours"] = np.minimum(dark["end_hours"], changes_at[is_down])
        left.append(dark)
        goes_on = changes_at < parts["end_hours"]
        parts, backup, is_down = parts[goes_on], backup[goes_on], ~is_down[goes_on]
        parts["start_hours"] = changes_at[goes_on]
    return np.concatenate(left, dtype=outages.dtype)


def _hours_in_state(
    backups: Backups, backup: np.ndarray, is_down: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    down, rate = backups.unavailability[backup], backups.failures_per_year[backup]
    hours_per_year = np.where(is_down, down, 1 - down) * HOURS_PER_YEAR
    mean_hours = np.divide(hours_per_year, rate, out=np.full(len(rate), np.inf), where=rate > 0)
    return mean_hours * rng.standard_exponential(len(rate))
