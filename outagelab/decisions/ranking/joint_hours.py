"""How long each component is down, and for how much of that each load point has no network."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from outagelab.engines.analytic import single_fault_spells
from outagelab.engines.coincidences import list_visits, matches, minimal_cuts
from outagelab.engines.model import Model
from outagelab.engines.repair import EXPONENTIAL, Durations
from outagelab.engines.spells import Spells
from outagelab.faults.cutsets import NO_STATE
from outagelab.faults.graph import LOOP
from outagelab.faults.overlap import terminals_in_shadow
from outagelab.units import HOURS_PER_YEAR


@dataclass(frozen=True)
class JointHours:
    """All in hours a year, before any generator helps. Ranges of load points are first to end.

    `alone` (mode, first, end, hours) is what a mode causes by itself. `together` has the same
    columns for the cut sets of closed loops, each listed under every one of its members, and
    `members`, which says how many those are.
    """

    down_by_mode: np.ndarray
    alone: pl.DataFrame
    together: pl.DataFrame


def joint_hours(model: Model, cut_set_order: int) -> JointHours:
    spells = single_fault_spells(model)
    hours = model.cell_failures_per_year[spells.event] * spells.duration.mean_hours
    alone = _ranges(spells.mode, spells.first, spells.end, hours, 1)
    return JointHours(_down_hours(model, spells), alone, _cut_sets(model, cut_set_order, alone))


def _down_hours(model: Model, spells: Spells) -> np.ndarray:
    """A temporary fault needs no repair, and counts as down until its last load point is back."""
    longest = np.zeros(len(model.cells.mode))
    np.maximum.at(longest, spells.event, spells.duration.mean_hours)
    repair = model.modes.repair.mean_hours[model.cells.mode]
    hours = model.cell_failures_per_year * np.where(np.isinf(repair), longest, repair)
    return np.bincount(model.cells.mode, hours, len(model.modes.failures_per_year))


def _cut_sets(model: Model, order: int, like: pl.DataFrame) -> pl.DataFrame:
    is_loop = model.graph.terminals["kind"] == LOOP
    if order < 2 or not is_loop.any():
        return like.clear()
    visits = list_visits(model, terminals_in_shadow(model.graph, model.effects.cases, is_loop) > 0)
    cuts = minimal_cuts(model, visits.states, order)
    if not len(cuts):
        return like.clear()
    members = np.stack([cuts["one"], cuts["two"], cuts["three"]], axis=1)
    hours_out = np.bincount(visits.state, visits.hours_per_year)
    # The extra entries answer for NO_STATE, as in the analytic engine.
    all_out = np.append(hours_out / HOURS_PER_YEAR, 1)[members].prod(axis=1)
    ends_per_hour = np.append(np.bincount(visits.state, visits.per_year) / hours_out, 0)[members]
    overlap = Durations.of_family(1 / ends_per_hour.sum(axis=1), EXPONENTIAL)
    dark_hours = HOURS_PER_YEAR * all_out * overlap.mean_up_to(cuts["hours"]) / overlap.mean_hours
    cut, place = np.nonzero(members != NO_STATE)
    entry, visit = matches(visits.state, members[cut, place])
    cut, share_of_state = cut[entry], visits.hours_per_year[visit] / hours_out[visits.state[visit]]
    return _ranges(
        visits.mode[visit],
        cuts["first"][cut],
        cuts["end"][cut],
        dark_hours[cut] * share_of_state,
        (members != NO_STATE).sum(axis=1)[cut],
    )


def _ranges(
    mode: np.ndarray,
    first: np.ndarray,
    end: np.ndarray,
    hours: np.ndarray,
    members: np.ndarray | int,
) -> pl.DataFrame:
    whole = {"mode": mode, "first": first, "end": end, "members": np.full(len(mode), members)}
    columns = {name: values.astype(np.int64) for name, values in whole.items()}
    return pl.DataFrame({**columns, "hours": hours.astype(float)}).filter(pl.col("hours") > 0)
