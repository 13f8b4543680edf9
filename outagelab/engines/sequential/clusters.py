"""Follows faults that overlap in time and can bar each other's way to a source."""

from typing import Any

import numpy as np

from outagelab.engines.repair import CLOCK_SLACK_HOURS
from outagelab.engines.sequential.arrivals import Faults
from outagelab.engines.simulator import OUTAGE
from outagelab.faults import workspace as w
from outagelab.faults.forest import find_leader
from outagelab.faults.graph import Graph
from outagelab.faults.overlap import STATE, can_interact, dark_together
from outagelab.faults.pacing import paced
from outagelab.faults.table import Effects
from outagelab.jit import borrowing_kernel, kernel, wide

_FIELDS = ("start_hours", "end_hours", "first", "end", "fault")


def joint_outages(graph: Graph, effects: Effects, cells: np.ndarray, faults: Faults) -> np.ndarray:
    """Everyone who is dark while two or more such faults last, charged to the latest of them."""
    leader, most_at_once = _find_clusters(graph, effects, cells, faults)
    members = np.flatnonzero(leader >= 0)
    if not len(members):
        return np.zeros(0, OUTAGE)
    members = members[np.argsort(leader[members], kind="stable")]
    first = np.flatnonzero(np.diff(leader[members], prepend=-1, append=-1))
    work, states = w.new_workspace(graph, most_at_once), np.empty(most_at_once, STATE)
    parts = (first[rows.start : rows.stop + 1] for rows in paced(graph, len(first) - 1))
    found = np.concatenate(
        [_follow_all(graph, work, effects, cells, faults, members, part, states) for part in parts]
    )
    outages = np.zeros(len(found) // len(_FIELDS), OUTAGE)
    for position, name in enumerate(_FIELDS):
        outages[name] = found[position :: len(_FIELDS)]
    outages["mode"] = cells["mode"][faults.cell[outages["fault"]]]
    return outages


@borrowing_kernel
def _drop_repaired(faults: Faults, active: np.ndarray, count: int, now_hours: float) -> int:
    kept = 0
    for fault in active[:count]:
        if faults.start_hours[fault] + faults.repair_hours[fault] > now_hours:
            active[kept] = fault
            kept += 1
    return kept


@kernel
def _find_clusters(
    graph: Graph, effects: Effects, cells: np.ndarray, faults: Faults
) -> tuple[np.ndarray, int]:
    """Each fault's cluster, or -1 if it is alone, and the most faults that are out at once."""
    leader = np.full(len(faults.cell), -1)
    active = np.empty(len(leader), np.int64)
    count = most_at_once = wide(0)
    for fault in range(len(leader)):
        cell = cells[faults.cell[fault]]
        if not cell.can_interact:
            continue
        count = _drop_repaired(faults, active, count, faults.start_hours[fault])
        for position in range(count):
            other = effects.cases[cells[faults.cell[active[position]]].case]
            if can_interact(graph, effects.cases[cell.case], other):
                _join(leader, active[position], fault)
        active[count] = fault
        count += 1
        most_at_once = max(most_at_once, count)
    for fault in range(len(leader)):
        if leader[fault] >= 0:
            leader[fault] = leader[leader[fault]]
    return leader, most_at_once


@borrowing_kernel
def _join(leader: np.ndarray, earlier: int, later: int) -> None:
    for fault in (earlier, later):
        if leader[fault] < 0:
            leader[fault] = fault
    one, other = find_leader(leader, earlier), find_leader(leader, later)
    leader[max(one, other)] = min(one, other)


@kernel
def _follow_all(
    graph: Graph,
    work: w.Workspace,
    effects: Effects,
    cells: np.ndarray,
    faults: Faults,
    members: np.ndarray,
    first: np.ndarray,
    states: np.ndarray,
) -> np.ndarray:
    found = [0.0][:0]
    active = np.empty(len(members), np.int64)
    for cluster in range(len(first) - 1):
        coming, end, count = first[cluster], first[cluster + 1], wide(0)
        now = faults.start_hours[members[coming]]
        while now < np.inf:
            while coming < end and faults.start_hours[members[coming]] <= now:
                active[count] = members[coming]
                coming, count = coming + 1, count + 1
            count = _drop_repaired(faults, active, count, now)
            until = faults.start_hours[members[coming]] if coming < end else np.inf
            if count > 1:
                change = _search(graph, work, effects, cells, faults, active[:count], states, now)
                until = min(until, change)
                _note(graph, work, now, until, active[count - 1], found)
            now = until
    return np.array(found)


@borrowing_kernel
def _search(
    graph: Graph,
    work: w.Workspace,
    effects: Effects,
    cells: np.ndarray,
    faults: Faults,
    active: np.ndarray,
    states: np.ndarray,
    now: float,
) -> float:
    """Find who is dark now, and return when that may change."""
    change = np.inf
    for position in range(len(active)):
        fault = active[position]
        cell, start_hours = cells[faults.cell[fault]], faults.start_hours[fault]
        next_stage = _set_state(effects, cell, start_hours, now, states[position])
        change = min(change, next_stage, start_hours + faults.repair_hours[fault])
    latest = faults.start_hours[active[-1]]
    elapsed_hours = now - latest + CLOCK_SLACK_HOURS
    link_hours = dark_together(graph, work, effects, states[: len(active)], elapsed_hours)
    return min(change, latest + link_hours)


@borrowing_kernel
def _set_state(effects: Effects, cell: Any, start_hours: float, now: float, state: Any) -> float:
    """Set the stage that a fault has reached, and return when it reaches the next."""
    case = effects.cases[cell.case]
    state.case = cell.case
    for stage_hours in effects.stages[case.first_stage : case.end_stage]:
        if stage_hours >= cell.mean_hours:
            break
        if start_hours + stage_hours > now:
            return start_hours + stage_hours
        state.stage_hours = stage_hours
    return np.inf


@kernel
def _note(
    graph: Graph, work: w.Workspace, now: float, until: float, fault: int, found: list[float]
) -> None:
    for row in range(work.size[w.RANGES]):
        first = graph.zones[work.dark[row, 0]].first_load
        end = graph.zones[work.dark[row, 1]].first_load
        if end > first:
            for number in (now, until, float(first), float(end), float(fault)):
                found.append(number)
