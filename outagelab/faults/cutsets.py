"""Minimal cut sets: the loads that two or three faults cut off together, but no fewer of them."""

from collections.abc import Iterator

import numpy as np

from outagelab.faults import graph as g
from outagelab.faults import workspace as w
from outagelab.faults.overlap import STATE, can_interact, dark_together
from outagelab.faults.ranges import subtract
from outagelab.faults.rules import UNTIL_REPAIR
from outagelab.faults.table import Effects
from outagelab.jit import borrowing_kernel, kernel, wide

NO_STATE = -1

CUT = np.dtype(
    [
        ("one", np.int64),
        ("two", np.int64),
        ("three", np.int64),  # NO_STATE in a cut of second order
        ("first", np.int64),
        ("end", np.int64),
        ("hours", np.float64),  # when a tie restores the range, or UNTIL_REPAIR
    ]
)


def neighbour_lists(graph: g.Graph, effects: Effects, states: np.ndarray) -> Iterator[np.ndarray]:
    """For each state in turn, those that it can interact with."""
    cases = effects.cases.take(states["case"])
    first, end = (cases[name].astype(np.int32) for name in ("first_shadow", "end_shadow"))
    for one in range(len(states)):
        low, high = _reach(graph, first[one], end[one])
        near = np.flatnonzero((first < high) & (end > low))
        yield near[: _keep_interacting(graph, cases, one, near)].copy()


@borrowing_kernel
def _reach(graph: g.Graph, first: int, end: int) -> tuple[int, int]:
    """A range of zones that holds a shadow and all that its links can lead to."""
    low, high = first, end
    for position in range(graph.zones[first].first_terminal, graph.zones[end].first_terminal):
        far = graph.terminals[position].far
        if far == g.NO_ZONE:
            continue
        if not graph.zones[far].live:
            return 0, len(graph.zones)
        low, high = min(low, far), max(high, far + 1)
    return low, high


@borrowing_kernel
def _keep_interacting(graph: g.Graph, cases: np.ndarray, one: int, others: np.ndarray) -> int:
    count = 0
    for other in others:
        if other != one and can_interact(graph, cases[one], cases[other]):
            others[count] = other
            count += 1
    return count


@kernel
def cuts_around(
    graph: g.Graph,
    work: w.Workspace,
    effects: Effects,
    states: np.ndarray,
    centre: int,
    neighbours: np.ndarray,
    order: int,
) -> np.ndarray:
    """The cuts of one state with its neighbours, as the numbers of `CUT` records in a row.

    Called for every state, this lists each cut once.
    """
    found = [0.0][:0]
    for position in range(len(neighbours)):
        second = neighbours[position]
        if second > centre:
            _add_cut(graph, work, effects, states, np.array([centre, second]), found)
        for third in neighbours[position + 1 :] if order > 2 else neighbours[:0]:
            cases = effects.cases[states[second].case], effects.cases[states[third].case]
            if centre < second or not can_interact(graph, cases[0], cases[1]):
                _add_cut(graph, work, effects, states, np.array([centre, second, third]), found)
    return np.array(found)


@kernel
def _add_cut(
    graph: g.Graph,
    work: w.Workspace,
    effects: Effects,
    states: np.ndarray,
    members: np.ndarray,
    found: list[float],
) -> None:
    together = _pick(states, members, wide(NO_STATE))
    next_hours = dark_together(graph, work, effects, together, g.BEFORE_SWITCHING)
    dark = work.dark[: work.size[w.RANGES]].copy()
    for left_out in range(len(members)):
        if len(dark):
            fewer = _pick(states, members, left_out)
            dark_together(graph, work, effects, fewer, g.BEFORE_SWITCHING)
            dark = _without(dark, work.dark[: work.size[w.RANGES]])
    while len(dark) and next_hours < np.inf:
        hours = next_hours
        next_hours = dark_together(graph, work, effects, together, hours)
        restored = _without(dark, work.dark[: work.size[w.RANGES]])
        _note(graph, members, restored, hours, found)
        dark = _without(dark, restored)
    _note(graph, members, dark, UNTIL_REPAIR, found)


@kernel
def _pick(states: np.ndarray, members: np.ndarray, left_out: int) -> np.ndarray:
    picked = np.empty(len(members), STATE)
    count = 0
    for position in range(len(members)):
        if position != left_out:
            picked[count] = states[members[position]]
            count += 1
    return picked[:count]


@kernel
def _without(kept: np.ndarray, removed: np.ndarray) -> np.ndarray:
    out = np.empty((len(kept) + len(removed), 2), np.int64)
    return out[: subtract(kept, removed, out)]


@kernel
def _note(
    graph: g.Graph, members: np.ndarray, ranges: np.ndarray, hours: float, found: list[float]
) -> None:
    for row in range(len(ranges)):
        first, end = graph.zones[ranges[row, 0]].first_load, graph.zones[ranges[row, 1]].first_load
        if end > first:
            third = members[2] if len(members) > 2 else NO_STATE
            for number in (members[0], members[1], wide(third), wide(first), wide(end)):
                found.append(float(number))
            found.append(hours)
