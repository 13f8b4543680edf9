"""What several faults do while they last together.

Each keeps the devices and ties of its own restoration. Ties and islands that always work and
carry any load can also help, once their time has passed since the latest of the faults.
"""

from typing import Any

import numpy as np

from outagelab.faults import graph as g
from outagelab.faults import workspace as w
from outagelab.faults.rules import first_level
from outagelab.faults.supply import Access, find_dark
from outagelab.faults.table import Effects
from outagelab.jit import borrowing_kernel, flag, wide

STATE = np.dtype([("case", np.int64), ("stage_hours", np.float64)])
"""A fault, and the last stage of its restoration that has been reached."""


@borrowing_kernel
def can_interact(graph: g.Graph, one: Any, other: Any) -> bool:
    """Whether the shadows of two cases meet, or a link leads from one into the other."""
    if one.first_shadow < other.end_shadow and other.first_shadow < one.end_shadow:
        return True
    first, end = graph.zones[one.first_shadow], graph.zones[one.end_shadow]
    for position in range(first.first_terminal, end.first_terminal):
        far = wide(graph.terminals[position].far)
        if other.first_shadow <= far < other.end_shadow:
            return True
        # A normally dead tie line is a way to anywhere; any of them may lead to the other.
        if far != g.NO_ZONE and not graph.zones[far].live and _leads_into(graph, far, other):
            return True
    return False


@borrowing_kernel
def _leads_into(graph: g.Graph, idle_zone: int, case: Any) -> bool:
    root = graph.zones[graph.zones[idle_zone].root]
    for position in range(root.first_terminal, graph.zones[root.end].first_terminal):
        far = graph.terminals[position].far
        leads_on = far != g.NO_ZONE and not graph.zones[far].live
        if leads_on or case.first_shadow <= far < case.end_shadow:
            return True
    return case.first_shadow < root.end and graph.zones[idle_zone].root < case.end_shadow


@borrowing_kernel
def dark_together(
    graph: g.Graph, work: w.Workspace, effects: Effects, states: np.ndarray, elapsed_hours: float
) -> float:
    """Find the dark zones. Returns the time after the latest fault when another link could help."""
    work.size[w.SEEDS] = 0
    for fault in range(len(states)):
        case = effects.cases[states[fault].case]
        level = max(states[fault].stage_hours, first_level(case.kind))
        w.add_seed(work, case.zone, fault, level, case.first_cut, case.end_cut)
    _mark_ties(work, effects, states, wide(w.IN_USE))
    access = Access(elapsed_hours, elapsed_hours, flag(True))
    _, next_link_hours = find_dark(graph, work, effects.cuts, wide(g.SWITCHING), access)
    _mark_ties(work, effects, states, wide(w.UNTRIED))
    return next_link_hours


@borrowing_kernel
def _mark_ties(work: w.Workspace, effects: Effects, states: np.ndarray, mark: int) -> None:
    for state in states:
        case = effects.cases[state.case]
        for tie in effects.ties[case.first_tie : case.end_tie]:
            if tie.hours <= state.stage_hours:
                work.edge_state[tie.edge] = mark


def terminals_in_shadow(graph: g.Graph, cases: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """For each case, how many of the terminals marked in `counts` lie in its shadow."""
    before = np.concatenate([[0], np.cumsum(counts)])[graph.zones["first_terminal"]]
    return before[cases["end_shadow"]] - before[cases["first_shadow"]]
