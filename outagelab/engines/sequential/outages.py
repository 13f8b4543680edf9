"""Lists the outages that each fault causes on its own."""

import numpy as np

from outagelab.engines.sequential.arrivals import Faults
from outagelab.engines.simulator import OUTAGE
from outagelab.faults.rules import MOMENTARY
from outagelab.jit import borrowing_kernel


def own_outages(faults: Faults, cells: np.ndarray, steps: np.ndarray) -> tuple[np.ndarray, int]:
    """An array with room to spare, and how many outages it holds, in order of their start."""
    count = _count(faults.cell, cells)
    outages = with_room(count)
    _fill(faults, cells, steps, outages)
    return outages, count


def with_room(count: int) -> np.ndarray:
    """An empty array for so many outages and those that merging will split off them."""
    return np.empty(count + count // 4 + 64, OUTAGE)


@borrowing_kernel
def _count(fault_cells: np.ndarray, cells: np.ndarray) -> int:
    count = 0
    for cell in fault_cells:
        count += cells[cell].end_step - cells[cell].first_step
    return count


@borrowing_kernel
def _fill(faults: Faults, cells: np.ndarray, steps: np.ndarray, outages: np.ndarray) -> None:
    count = 0
    for fault in range(len(faults.cell)):
        cell, start_hours = cells[faults.cell[fault]], faults.start_hours[fault]
        for position in range(cell.first_step, cell.end_step):
            step, outage = steps[position], outages[count]
            hours = step.hours if step.hours < cell.mean_hours else faults.repair_hours[fault]
            outage.start_hours, outage.end_hours = start_hours, start_hours + max(hours, 0.0)
            outage.first, outage.end = step.first, step.end
            outage.fault, outage.mode = fault, cell.mode
            outage.is_momentary = step.hours == MOMENTARY
            count += 1
