"""What one fault does once it is known which devices fail: clearing, then restoring in stages."""

from typing import Any, NamedTuple

import numpy as np

from outagelab.faults import graph as g
from outagelab.faults import workspace as w
from outagelab.faults.ranges import copy_ranges, subtract
from outagelab.faults.supply import Access, find_dark, is_supplied
from outagelab.jit import borrowing_kernel, flag, kernel, wide

SHORT_CIRCUIT, TEMPORARY, DROP_OUT, MAINTENANCE = range(4)

UNTIL_REPAIR = np.inf
MOMENTARY = -1.0

CASE = np.dtype(
    [
        ("site", np.int64),
        ("zone", np.int64),
        ("kind", np.int64),
        ("probability", np.float64),
        # Ranges of the batch's decisions: edges known to work, and -1 - edge for those that fail.
        ("first_decision", np.int64),
        ("end_decision", np.int64),
        # The rest is filled in here. The shadow is the range of zones that the fault can darken.
        ("first_shadow", np.int64),
        ("end_shadow", np.int64),
        ("first_step", np.int64),
        ("end_step", np.int64),
        ("first_stage", np.int64),
        ("end_stage", np.int64),
        ("first_cut", np.int64),
        ("end_cut", np.int64),
        ("first_tie", np.int64),
        ("end_tie", np.int64),
    ]
)


class _Found(NamedTuple):
    steps: list[float]  # first load, end load and hours to restore, three numbers at a time
    stages: list[float]
    cuts: list[int]
    ties: list[float]  # edge and the time when it closes, two numbers at a time


class _Scratch(NamedTuple):
    cuts: np.ndarray
    dark_before: np.ndarray
    restored: np.ndarray


@kernel
def work_out(
    graph: g.Graph, work: w.Workspace, cases: np.ndarray, decisions: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The steps, stages, tripped edges and links of all cases, which get their ranges of each."""
    found = _Found([0.0][:0], [0.0][:0], [0][:0], [0.0][:0])
    room = len(work.dark)
    scratch = _Scratch(
        np.empty(room, np.int64), np.empty((room, 2), np.int64), np.empty((room, 2), np.int64)
    )
    for case in cases:
        case.first_step, case.first_stage = len(found.steps) // 3, len(found.stages)
        case.first_cut, case.first_tie = len(found.cuts), len(found.ties) // 2
        _mark_failed(work, decisions[case.first_decision : case.end_decision], w.FAILED)
        _work_out_case(graph, work, case, scratch, found)
        _mark_failed(work, decisions[case.first_decision : case.end_decision], w.UNTRIED)
        case.end_step, case.end_stage = len(found.steps) // 3, len(found.stages)
        case.end_cut, case.end_tie = len(found.cuts), len(found.ties) // 2
        for tie in range(case.first_tie, case.end_tie):
            work.edge_state[int(found.ties[2 * tie])] = w.UNTRIED
    return np.array(found.steps), np.array(found.stages), np.array(found.cuts), np.array(found.ties)


@borrowing_kernel
def first_level(kind: int) -> float:
    """Planned work is switched out before it begins."""
    return g.AFTER_SWITCHING if kind == MAINTENANCE else g.BEFORE_SWITCHING


@borrowing_kernel
def dark_at(graph: g.Graph, work: w.Workspace, zone: int, cuts: np.ndarray, level: float) -> float:
    """Find the dark zones at one stage of restoring one fault, and return the next stage."""
    work.size[w.SEEDS] = 0
    w.add_seed(work, zone, wide(0), level, wide(0), len(cuts))
    access = Access(level, level, flag(False))
    next_level, next_link_hours = find_dark(graph, work, cuts, wide(g.SWITCHING), access)
    return min(next_level, next_link_hours)


@borrowing_kernel
def _mark_failed(work: w.Workspace, decisions: np.ndarray, state: int) -> None:
    for decision in decisions:
        if decision < 0:
            work.edge_state[-1 - decision] = state


@kernel
def _work_out_case(
    graph: g.Graph, work: w.Workspace, case: Any, scratch: _Scratch, found: _Found
) -> None:
    cuts = scratch.cuts[: _clear(graph, work, case, scratch.cuts, found)]
    for cut in cuts:
        found.cuts.append(cut)
    next_level = dark_at(graph, work, case.zone, cuts, first_level(case.kind))
    _note_links(
        graph.terminals,
        work.used[: work.size[w.USED]],
        work.edge_state,
        g.BEFORE_SWITCHING,
        found.ties,
    )
    _note_shadow(graph, work, case)
    if case.kind == TEMPORARY:
        _add_steps(
            graph.zones, work.dark[: work.size[w.RANGES]], reset_hours(graph, cuts), found.steps
        )
        return
    found.stages.append(g.BEFORE_SWITCHING)
    while next_level < np.inf:
        level = next_level
        before = scratch.dark_before[
            : copy_ranges(work.dark[: work.size[w.RANGES]], scratch.dark_before)
        ]
        next_level = dark_at(graph, work, case.zone, cuts, level)
        _note_links(
            graph.terminals, work.used[: work.size[w.USED]], work.edge_state, level, found.ties
        )
        restored = subtract(before, work.dark[: work.size[w.RANGES]], scratch.restored)
        _add_steps(graph.zones, scratch.restored[:restored], level, found.steps)
        found.stages.append(level)
    _add_steps(graph.zones, work.dark[: work.size[w.RANGES]], UNTIL_REPAIR, found.steps)


@kernel
def _clear(graph: g.Graph, work: w.Workspace, case: Any, cuts: np.ndarray, found: _Found) -> int:
    """List the edges that open at once, and return how many they are."""
    if case.kind == MAINTENANCE:
        return 0
    if case.kind == DROP_OUT:
        return _trip(graph, work, case, wide(g.SEPARATION), cuts, found)
    if case.kind == TEMPORARY:
        count = _trip(graph, work, case, wide(g.RECLOSING), cuts, found)
        some_failed = work.size[w.SEEDS] > 1
        if not some_failed or _has_saver(graph, cuts[:count]):
            return count
    return _trip(graph, work, case, wide(g.PROTECTION), cuts, found)


@kernel
def _trip(
    graph: g.Graph, work: w.Workspace, case: Any, rule: int, cuts: np.ndarray, found: _Found
) -> int:
    """Each round, the devices around the fault with a source behind them try to open.

    Where one fails, the fault reaches the zone beyond it, and the next round begins.
    """
    zero, count = wide(0), wide(0)
    work.size[w.SEEDS] = 0
    w.add_seed(work, case.zone, zero, 0.0, zero, zero)
    seeds_searched = 0
    while work.size[w.SEEDS] > seeds_searched:
        seeds_searched = work.size[w.SEEDS]
        # A temporary fault is over too soon for an island to blow a fuse.
        spares_fuses = case.kind == TEMPORARY
        if spares_fuses:
            find_dark(graph, work, cuts, rule, Access(-np.inf, -np.inf, flag(False)))
            count = _try_bounds(graph, work, case.kind, flag(False), cuts, count)
        find_dark(graph, work, cuts, rule, Access(-np.inf, np.inf, flag(False)))
        count = _try_bounds(graph, work, case.kind, spares_fuses, cuts, count)
        _note_islands_relied_on(graph.terminals, work.used[: work.size[w.USED]], found.ties)
    return count


@borrowing_kernel
def _try_bounds(
    graph: g.Graph, work: w.Workspace, kind: int, spares_fuses: bool, cuts: np.ndarray, count: int
) -> int:
    zero = wide(0)
    for position in range(work.size[w.BOUNDS]):
        edge, beyond = work.bounds[position, 0], work.bounds[position, 1]
        is_spared = spares_fuses and graph.reset_hours[edge] >= 0
        if is_spared or not (kind == DROP_OUT or is_supplied(graph, work, beyond)):
            continue
        if work.edge_state[edge] == w.FAILED:
            w.add_seed(work, beyond, zero, 0.0, zero, zero)
        elif edge not in cuts[:count]:
            cuts[count] = edge
            count += 1
    return count


@borrowing_kernel
def _has_saver(graph: g.Graph, cuts: np.ndarray) -> bool:
    """Whether one of the devices that opened acts before the fuses behind it."""
    for cut in cuts:  # noqa: SIM110 (numba compiles no generator expression)
        if graph.key[g.RECLOSING, cut] == g.SAVES_FUSES:
            return True
    return False


# The kernels that append count references to all that they are given, so they take little.


@kernel
def _note_islands_relied_on(terminals: np.ndarray, used: np.ndarray, ties: list[float]) -> None:
    """A device trips only if the island behind it runs, but the island takes load later."""
    for position in used:
        terminal = terminals[position]
        if terminal.kind == g.ISLAND:
            ties.append(float(terminal.edge))
            ties.append(terminal.ready_hours)


@kernel
def _note_links(
    terminals: np.ndarray, used: np.ndarray, edge_state: np.ndarray, hours: float, ties: list[float]
) -> None:
    for position in used:
        terminal = terminals[position]
        if terminal.kind != g.LOOP and edge_state[terminal.edge] != w.IN_USE:
            edge_state[terminal.edge] = w.IN_USE
            ties.append(float(terminal.edge))
            ties.append(hours)


@borrowing_kernel
def _note_shadow(graph: g.Graph, work: w.Workspace, case: Any) -> None:
    case.first_shadow, case.end_shadow = case.zone, case.zone + 1
    for piece in work.pieces[: work.size[w.PIECES]]:
        if piece.status == w.FAULTED:
            case.first_shadow = min(case.first_shadow, piece.head)
            case.end_shadow = max(case.end_shadow, graph.zones[piece.head].end)


@borrowing_kernel
def reset_hours(graph: g.Graph, cuts: np.ndarray) -> float:
    """A temporary fault is over at once, but a fuse that it blew must be replaced."""
    hours = MOMENTARY
    for cut in cuts:
        hours = max(hours, graph.reset_hours[cut])
    return hours


@kernel
def _add_steps(
    zones: np.ndarray, zone_ranges: np.ndarray, hours: float, steps: list[float]
) -> None:
    for row in range(len(zone_ranges)):
        first = zones[zone_ranges[row, 0]].first_load
        end = zones[zone_ranges[row, 1]].first_load
        if end > first:
            steps.append(float(first))
            steps.append(float(end))
            steps.append(hours)
