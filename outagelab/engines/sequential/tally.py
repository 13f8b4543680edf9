"""Sums a block's outages by year, load point and failure mode."""

from typing import Any, NamedTuple

import numpy as np

from outagelab.engines import spells as q
from outagelab.engines.measures import extra_terms
from outagelab.engines.model import Model
from outagelab.engines.repair import CLOCK_SLACK_HOURS, FIXED, Durations
from outagelab.engines.sequential.arrivals import Faults
from outagelab.engines.sequential.load_shapes import (
    energy_hours,
    load_factors,
    moment_of,
    running_curves,
)
from outagelab.engines.spells import Spells, load_sums, system_values
from outagelab.engines.sums import Sums, quantity_count
from outagelab.faults.ranges import running_total
from outagelab.jit import borrowing_kernel, unsigned, wide
from outagelab.units import HOURS_PER_YEAR

_BY_CURVE = 3  # the first column of the load steps that holds hours weighted by a load curve


class _Weights(NamedTuple):
    """Running totals over the load points, and over the hours of each load curve."""

    customers: np.ndarray
    kw: np.ndarray  # a column for each curve, or one for all
    curves: np.ndarray


class _Tables(NamedTuple):
    yearly: np.ndarray
    by_mode: np.ndarray
    load_steps: np.ndarray  # added where a range begins and taken off where it ends
    event_span: np.ndarray  # by fault: its first interruption and its last restoration


class Tally:
    """Counts the outages that start within the block's years, to their full length."""

    def __init__(self, model: Model) -> None:
        self.model, loads = model, model.loads
        on_curve = [loads.curve == curve for curve in range(len(loads.curves))] or [True]
        kw = np.stack([running_total(loads.average_kw * is_on) for is_on in on_curve], axis=1)
        self.weights = _Weights(running_total(loads.customers), kw, running_curves(loads.curves))

    def __call__(
        self, outages: np.ndarray, faults: Faults, cells: np.ndarray, years: int
    ) -> tuple[Sums, np.ndarray]:
        """The block's sums, and the system's quantities in each year."""
        model = self.model
        mode_count, columns = len(model.modes.failures_per_year), quantity_count(model)
        tables = _Tables(
            np.zeros((years, columns)),
            np.zeros((mode_count, columns)),
            np.zeros((len(self.weights.customers), _BY_CURVE + len(model.loads.curves))),
            np.empty((len(faults.cell), 2)),
        )
        failures, event_hours = np.zeros(mode_count), np.zeros(mode_count)
        _sum_outages(outages, self.weights, model.momentary_hours, tables)
        _sum_faults(faults, cells, tables, failures, event_hours)
        by_load = self._by_load(tables.load_steps, columns)
        if model.has_extras:
            self._add_extras(within_years(outages, years), tables, by_load)
        return Sums(by_load, tables.by_mode, failures, event_hours), tables.yearly

    def _by_load(self, load_steps: np.ndarray, columns: int) -> np.ndarray:
        loads, sums = self.model.loads, np.cumsum(load_steps[:-1], axis=0)
        was_dark = sums[:, 0] > 0  # the counts are exact, but the hours keep crumbs of rounding
        at_load = sums[:, 1]
        if len(loads.curves):
            at_load = sums[np.arange(len(sums)), _BY_CURVE + loads.curve]
        by_load = np.zeros((len(sums), columns))
        by_load[:, q.INTERRUPTIONS], by_load[:, q.MOMENTARIES] = sums[:, 0], sums[:, 2]
        by_load[:, q.HOURS] = sums[:, 1] * was_dark
        by_load[:, q.ENERGY] = at_load * loads.average_kw * was_dark
        return by_load

    def _add_extras(self, outages: np.ndarray, tables: _Tables, by_load: np.ndarray) -> None:
        spells = _as_spells(outages)
        factors = load_factors(self.weights.curves, outages) if self.weights.curves.size else None
        for term in extra_terms(self.model, spells, factors):
            values = system_values(spells, term, self.model.loads.customers)
            for table, row in ((tables.yearly, spells.event), (tables.by_mode, spells.mode)):
                table[:, term.quantity] += np.bincount(row, values, len(table))
            by_load[:, term.quantity] += load_sums(spells, term, 1.0)


def within_years(outages: np.ndarray, years: int) -> np.ndarray:
    """The outages that the block counts."""
    start_hours = outages["start_hours"]
    is_inside = (start_hours >= 0) & (start_hours < years * HOURS_PER_YEAR)
    return outages.take(np.flatnonzero(is_inside & (outages["end"] > outages["first"])))


def _as_spells(outages: np.ndarray) -> Spells:
    """Spells whose event is their year."""
    return Spells(
        (outages["start_hours"] / HOURS_PER_YEAR).astype(np.int64),
        outages["mode"].astype(np.int64),
        outages["first"].astype(np.int64),
        outages["end"].astype(np.int64),
        np.ones(len(outages)),
        np.ones(len(outages), bool),
        outages["is_momentary"],
        Durations.of_family(outages["end_hours"] - outages["start_hours"], FIXED),
    )


@borrowing_kernel
def _sum_outages(
    outages: np.ndarray, weights: _Weights, momentary_hours: float, tables: _Tables
) -> None:
    yearly, _, load_steps, event_span = tables
    for fault in range(len(event_span)):
        event_span[fault, 0], event_span[fault, 1] = np.inf, -np.inf
    for outage in outages:
        elapsed_years = outage.start_hours / HOURS_PER_YEAR
        if not (0 <= elapsed_years < len(yearly) and outage.end > outage.first):
            continue
        # Unsigned positions spare the check for negative ones.
        year, mode = unsigned(wide(elapsed_years)), unsigned(outage.mode)
        first, end, fault = unsigned(outage.first), unsigned(outage.end), unsigned(outage.fault)
        customers = weights.customers[end] - weights.customers[first]
        hours = outage.end_hours - outage.start_hours
        if outage.is_momentary or hours <= momentary_hours + CLOCK_SLACK_HOURS:
            _add(tables, year, mode, q.MOMENTARIES, customers)
            _add_step(load_steps, first, end, 2, 1.0)
            continue
        energy_kwh = hours * (weights.kw[end, 0] - weights.kw[first, 0])
        if weights.curves.size:
            energy_kwh = _follow_curves(outage, weights, load_steps)
        _add(tables, year, mode, q.INTERRUPTIONS, customers)
        _add(tables, year, mode, q.HOURS, customers * hours)
        _add(tables, year, mode, q.ENERGY, energy_kwh)
        _add_step(load_steps, first, end, 0, 1.0)
        _add_step(load_steps, first, end, 1, hours)
        event_span[fault, 0] = min(event_span[fault, 0], outage.start_hours)
        event_span[fault, 1] = max(event_span[fault, 1], outage.end_hours)


@borrowing_kernel
def _follow_curves(outage: Any, weights: _Weights, load_steps: np.ndarray) -> float:
    """Note the outage's hours as weighted by each load curve, and return its energy."""
    first, end = unsigned(outage.first), unsigned(outage.end)
    energy_kwh = 0.0
    begins, ends = moment_of(outage.start_hours), moment_of(outage.end_hours)
    for curve in range(weights.curves.shape[1]):
        at_load = energy_hours(weights.curves, curve, begins, ends)
        energy_kwh += at_load * (weights.kw[end, curve] - weights.kw[first, curve])
        _add_step(load_steps, first, end, _BY_CURVE + curve, at_load)
    return energy_kwh


@borrowing_kernel
def _add(tables: _Tables, year: int, mode: int, quantity: int, value: float) -> None:
    tables.yearly[year, quantity] += value
    tables.by_mode[mode, quantity] += value


@borrowing_kernel
def _add_step(load_steps: np.ndarray, first: int, end: int, column: int, value: float) -> None:
    load_steps[first, column] += value
    load_steps[end, column] -= value


@borrowing_kernel
def _sum_faults(
    faults: Faults,
    cells: np.ndarray,
    tables: _Tables,
    failures: np.ndarray,
    event_hours: np.ndarray,
) -> None:
    end_hours = len(tables.yearly) * HOURS_PER_YEAR
    for fault in range(len(faults.cell)):
        mode = cells[faults.cell[fault]].mode
        failures[mode] += 0 <= faults.start_hours[fault] < end_hours
        event_hours[mode] += max(tables.event_span[fault, 1] - tables.event_span[fault, 0], 0.0)
