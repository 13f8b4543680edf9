"""Load points with a generator of their own are dark only while it is out of order too.

With q its unavailability, an outage of d hours becomes q + rate x d / 8760 interruptions and
q x d hours (Arya 2015, equations 12 and 13 with their missing factors).
"""

from dataclasses import replace

import numpy as np

from outagelab.engines.model import Backups, Model
from outagelab.engines.repair import EXPONENTIAL, Durations
from outagelab.engines.spells import Spells
from outagelab.faults.ranges import expand
from outagelab.units import HOURS_PER_YEAR

UNBACKED = -1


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
    down, hours = model.backups.unavailability[backup], parts.duration.mean_hours
    times = down + model.backups.failures_per_year[backup] * hours / HOURS_PER_YEAR
    overlap_hours = np.divide(down * hours, times, out=np.zeros(len(row)), where=times > 0)
    duration = Durations(
        np.where(is_backed, overlap_hours, hours),
        np.where(is_backed, np.int8(EXPONENTIAL), parts.duration.family),
        parts.duration.shape,
    )
    share = parts.share * np.where(is_backed, times, 1)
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
