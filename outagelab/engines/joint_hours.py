"""How long each component is down, and for how much of that each load point has no network."""

from typing import NamedTuple

import numpy as np

from outagelab.engines.analytic import single_fault_spells
from outagelab.engines.coincidences import CutSets, cut_sets, matches
from outagelab.engines.model import Model
from outagelab.engines.repair import EXPONENTIAL, Durations
from outagelab.engines.spells import Spells
from outagelab.faults.cutsets import NO_STATE
from outagelab.units import HOURS_PER_YEAR


class Darkness(NamedTuple):
    """Hours a year for which a mode darkens a range of load points, before any generator helps.

    A cut set is listed under each of its `members`. What a mode does alone has one member.
    """

    mode: np.ndarray
    first: np.ndarray
    end: np.ndarray
    hours: np.ndarray
    members: np.ndarray


def joint_hours(model: Model, cut_set_order: int) -> tuple[np.ndarray, Darkness]:
    """The hours a year for which each mode keeps its component down, and what is dark then."""
    spells = single_fault_spells(model)
    hours = model.cell_failures_per_year[spells.event] * spells.duration.mean_hours
    dark = Darkness(spells.mode, spells.first, spells.end, hours, np.ones(len(hours), np.int64))
    if found := cut_sets(model, cut_set_order):
        dark = Darkness(*map(np.append, dark, _together(found)))
    return _down_hours(model, spells), Darkness(*(column[dark.hours > 0] for column in dark))


def _down_hours(model: Model, spells: Spells) -> np.ndarray:
    """A temporary fault needs no repair, and counts as down until its last load point is back."""
    longest = np.zeros(len(model.cells.mode))
    np.maximum.at(longest, spells.event, spells.duration.mean_hours)
    repair = model.modes.repair.mean_hours[model.cells.mode]
    hours = model.cell_failures_per_year * np.where(np.isinf(repair), longest, repair)
    return np.bincount(model.cells.mode, hours, len(model.modes.failures_per_year))


def _together(found: CutSets) -> Darkness:
    visits, cuts, members = found.visits, found.cuts, found.members
    overlap = Durations.of_family(1 / found.ends_per_hour[members].sum(axis=1), EXPONENTIAL)
    all_out = found.chance_out[members].prod(axis=1)
    dark_hours = HOURS_PER_YEAR * all_out * overlap.mean_up_to(cuts["hours"]) / overlap.mean_hours
    cut, place = np.nonzero(members != NO_STATE)
    entry, visit = matches(visits.state, members[cut, place])
    hours_out = np.bincount(visits.state, visits.hours_per_year)
    cut, share_of_state = cut[entry], visits.hours_per_year[visit] / hours_out[visits.state[visit]]
    return Darkness(
        visits.mode[visit],
        cuts["first"][cut],
        cuts["end"][cut],
        dark_hours[cut] * share_of_state,
        (members != NO_STATE).sum(axis=1)[cut],
    )
