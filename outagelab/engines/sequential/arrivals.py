"""Draws when faults happen, how each plays out, and how long its repair takes."""

from typing import NamedTuple

import numpy as np

from outagelab.engines.alias import alias_table, pick
from outagelab.engines.model import Model
from outagelab.engines.repair import EXPONENTIAL, LOGNORMAL, WEIBULL
from outagelab.engines.sequential.ordering import time_order
from outagelab.faults.overlap import terminals_in_shadow
from outagelab.jit import borrowing_kernel, kernel, unsigned
from outagelab.units import HOURS_PER_YEAR

CELL = np.dtype(
    [
        ("mean_hours", np.float64),
        ("scale_hours", np.float64),
        ("shape", np.float64),
        ("mode", np.int32),
        ("case", np.int32),
        ("first_step", np.int32),
        ("end_step", np.int32),
        ("family", np.int8),
        ("can_interact", np.bool_),
    ],
    align=True,
)
"""All that the kernels need of a cell, side by side in memory."""


class Draws(NamedTuple):
    """Faults in order of time, with standard variates for their repair times."""

    start_hours: np.ndarray
    cell: np.ndarray
    exponential: np.ndarray
    normal: np.ndarray  # empty unless some repair time is lognormal


class Faults(NamedTuple):
    """The faults that happen, in order of time."""

    start_hours: np.ndarray
    cell: np.ndarray
    repair_hours: np.ndarray

    def take(self, rows: np.ndarray) -> "Faults":
        return Faults(*(array[rows] for array in self))


def cell_table(model: Model) -> np.ndarray:
    cases, repair = model.effects.cases, model.modes.repair
    mode, case = model.cells.mode, model.cells.case
    table = np.zeros(len(mode), CELL)
    table["mode"], table["case"] = mode, case
    table["mean_hours"], table["scale_hours"] = repair.mean_hours[mode], repair.scale_hours()[mode]
    table["family"], table["shape"] = repair.family[mode], repair.shape[mode]
    table["first_step"], table["end_step"] = cases["first_step"][case], cases["end_step"][case]
    has_links = terminals_in_shadow(model.graph, cases, np.ones(len(model.graph.terminals), int))
    table["can_interact"] = ((has_links > 0) & (cases["end_stage"] > cases["first_stage"]))[case]
    # A temporary fault has no repair to wait for, and leaves its component in service.
    table["scale_hours"][np.isinf(table["mean_hours"])] = 0
    return table


class Arrivals:
    """All constant rates together are one Poisson process, shared out by an alias table."""

    def __init__(self, model: Model) -> None:
        self.model = model
        ages = np.isin(model.cells.mode, model.ageing_modes)
        constant = np.flatnonzero(~ages)
        rates = model.cell_failures_per_year[constant]
        self.per_hour = rates.sum() / HOURS_PER_YEAR
        self.table = alias_table(rates, constant) if self.per_hour else alias_table(np.ones(1))
        self.needs_normals = bool((model.modes.repair.family == LOGNORMAL).any())
        self.cell_choice = CellChoice(model)

    def draw(self, rng: np.random.Generator, samples: int, margin_hours: float) -> Draws:
        """The faults of so many horizons, and of a margin before and after them."""
        span_hours = samples * self.model.horizon_years * HOURS_PER_YEAR + 2 * margin_hours
        start_hours = poisson_times(rng, self.per_hour, -margin_hours, span_hours)
        cell = _pick_cells(rng, self.table, len(start_hours))
        if self.model.ageing is not None:
            row, years = self.model.ageing.draw(samples, rng)
            aged = self.cell_choice(self.model.ageing_modes[row], rng.random(len(row)))
            start_hours = np.concatenate([start_hours, years * HOURS_PER_YEAR])
            order = time_order(start_hours)
            start_hours, cell = start_hours[order], np.concatenate([cell, aged])[order]
        normal = rng.standard_normal(len(cell) * self.needs_normals)
        return Draws(start_hours, cell, _exponentials(rng, len(cell)), normal)


class CellChoice:
    """Picks how a fault of a given mode plays out, from a uniform number."""

    def __init__(self, model: Model) -> None:
        mode_count = len(model.modes.failures_per_year)
        self.first = np.searchsorted(model.cells.mode, np.arange(mode_count + 1))
        self.probability = model.cells.probability

    def __call__(self, mode: np.ndarray, uniform: np.ndarray) -> np.ndarray:
        cell = np.empty(len(mode), np.int64)
        _pick_within_modes(self.first, self.probability, mode, uniform, cell)
        return cell


def poisson_times(
    rng: np.random.Generator, per_hour: float, start_hours: float, span_hours: float
) -> np.ndarray:
    """Given their number, the sorted times are the running shares of exponential gaps."""
    times = _exponentials(rng, rng.poisson(per_hour * span_hours) + 1)
    _to_times(times, start_hours, span_hours)
    return times[:-1]


def settle(draws: Draws, cells: np.ndarray, mode_count: int) -> Faults:
    """Time the repairs, and drop the faults of a component still out for the same cause."""
    faults = Faults(draws.start_hours, draws.cell, draws.exponential)
    count = _settle(draws, cells, np.full(mode_count, -np.inf), faults)
    return Faults(*(array[:count] for array in faults))


@borrowing_kernel
def _to_times(gaps: np.ndarray, start_hours: float, span_hours: float) -> None:
    total = 0.0
    for position in range(len(gaps)):
        total += gaps[position]
        gaps[position] = total
    hours_per_gap = span_hours / total
    for position in range(len(gaps)):
        gaps[position] = start_hours + gaps[position] * hours_per_gap


@kernel
def _exponentials(rng: np.random.Generator, count: int) -> np.ndarray:
    # The same numbers as numpy's own method gives, but sooner.
    drawn = np.empty(count)
    for position in range(count):
        drawn[position] = rng.standard_exponential()
    return drawn


@kernel
def _pick_cells(rng: np.random.Generator, table: np.ndarray, count: int) -> np.ndarray:
    cells = np.empty(count, np.int64)
    for fault in range(count):
        cells[fault] = pick(table, rng.random())
    return cells


@borrowing_kernel
def _pick_within_modes(
    first: np.ndarray,
    probability: np.ndarray,
    mode: np.ndarray,
    uniform: np.ndarray,
    out: np.ndarray,
) -> None:
    for fault in range(len(out)):
        cell, left = first[mode[fault]], uniform[fault]
        while cell + 1 < first[mode[fault] + 1] and left >= probability[cell]:
            left -= probability[cell]
            cell += 1
        out[fault] = cell


@borrowing_kernel
def _settle(draws: Draws, cells: np.ndarray, out_until: np.ndarray, faults: Faults) -> int:
    count = 0
    for draw in range(len(draws.cell)):
        start_hours, cell = draws.start_hours[draw], cells[unsigned(draws.cell[draw])]
        mode = unsigned(cell.mode)
        if start_hours < out_until[mode]:
            continue
        hours = cell.scale_hours
        if cell.family == EXPONENTIAL:
            hours *= draws.exponential[draw]
        elif cell.family == WEIBULL:
            hours *= draws.exponential[draw] ** (1 / cell.shape)
        elif cell.family == LOGNORMAL:
            hours *= np.exp(cell.shape * draws.normal[draw])
        out_until[mode] = start_hours + hours
        faults.start_hours[count], faults.cell[count] = start_hours, draws.cell[draw]
        faults.repair_hours[count] = hours
        count += 1
    return count
