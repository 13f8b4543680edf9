"""The analytic engine: expected values, from every case weighted by how often it happens."""

from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from outagelab.engines import spells as q
from outagelab.engines.backups import expect_backups
from outagelab.engines.coincidences import cut_sets, overlaps_of
from outagelab.engines.measures import extra_terms, standard_terms
from outagelab.engines.model import Model
from outagelab.engines.repair import FIXED, Durations
from outagelab.engines.spells import Spells, Term, load_sums, system_values
from outagelab.engines.sums import Sums, quantity_count
from outagelab.faults.ranges import expand
from outagelab.faults.rules import MOMENTARY


@dataclass(frozen=True)
class Expectation:
    """The events are the model's cells, followed by the overlaps of faults on closed loops."""

    model: Model
    event_mode: np.ndarray
    events_per_year: np.ndarray
    spells: Spells
    terms: tuple[Term, ...]
    by_event: np.ndarray  # what one event adds to each of the system's quantities
    event_hours: np.ndarray

    def sums(self, cells_per_year: np.ndarray | None = None) -> Sums:
        """The yearly sums, exactly or with the cells at the frequencies of a sample."""
        cell_count, mode_count = len(self.model.cells.mode), len(self.model.modes.failures_per_year)
        per_year = self.events_per_year.copy()
        if cells_per_year is not None:
            per_year[:cell_count] = cells_per_year

        def by_mode(values: np.ndarray) -> np.ndarray:
            return np.bincount(self.event_mode, values * per_year, mode_count).astype(float)

        by_load = np.zeros((len(self.model.loads.customers), self.by_event.shape[1]))
        for term in self.terms:
            by_load[:, term.quantity] += load_sums(self.spells, term, per_year[self.spells.event])
        return Sums(
            by_load,
            np.stack([by_mode(column) for column in self.by_event.T], axis=1),
            by_mode(np.arange(len(per_year)) < cell_count),
            by_mode(self.event_hours),
        )


def expect(model: Model, cut_set_order: int = 2) -> Expectation:
    """List and measure everything that can happen."""
    spells = single_fault_spells(model)
    event_mode, per_year = model.cells.mode, model.cell_failures_per_year
    if found := cut_sets(model, cut_set_order):
        overlaps = overlaps_of(found)
        spells = spells.followed_by(
            replace(overlaps.spells, event=overlaps.spells.event + len(per_year))
        )
        event_mode = np.append(event_mode, overlaps.event_mode)
        per_year = np.append(per_year, overlaps.events_per_year)
    return measure(model, expect_backups(model, spells), event_mode, per_year)


def measure(
    model: Model, spells: Spells, event_mode: np.ndarray, per_year: np.ndarray
) -> Expectation:
    """What the spells of these events count for."""
    terms = tuple(chain(standard_terms(model, spells), extra_terms(model, spells)))
    by_event = np.zeros((len(per_year), quantity_count(model)))
    for term in terms:
        values = system_values(spells, term, model.loads.customers)
        by_event[:, term.quantity] += np.bincount(spells.event, values, len(per_year))
    event_hours = np.zeros(len(per_year))
    hours = next(term.value for term in terms if term.quantity == q.HOURS)
    np.maximum.at(event_hours, spells.event, hours)
    return Expectation(model, event_mode, per_year, spells, terms, by_event, event_hours)


def single_fault_spells(model: Model) -> Spells:
    """One spell for each step of each cell. Switching is used where it beats the mean repair."""
    cases, cells = model.effects.cases, model.cells
    cell, step = expand(cases["first_step"][cells.case], cases["end_step"][cells.case])
    steps, mode = model.effects.steps.take(step), cells.mode[cell]
    repair = model.modes.repair.take(mode)
    is_switched = steps["hours"] < repair.mean_hours
    duration = Durations(
        np.where(is_switched, np.maximum(steps["hours"], 0), repair.mean_hours),
        np.where(is_switched, np.int8(FIXED), repair.family),
        repair.shape,
    )
    return Spells(
        cell,
        mode,
        steps["first"].astype(np.int64),
        steps["end"].astype(np.int64),
        np.ones(len(cell)),
        np.ones(len(cell), bool),
        steps["hours"] == MOMENTARY,
        duration,
    )
