"""How far faults spread before open devices stop them, and the pieces that this leaves.

Only the ways toward links are followed. Whatever else hangs off a faulted zone is dark with it.
"""

from typing import Any

import numpy as np

from outagelab.faults.graph import LOOP, NO_ZONE, Graph
from outagelab.faults.paths import (
    first_open_below,
    least_key_between,
    lies_behind,
    nearest_open_above,
)
from outagelab.faults.workspace import (
    BOUNDS,
    PIECES,
    SEEDS,
    Workspace,
    add_piece,
    add_seed,
    take,
)
from outagelab.jit import borrowing_kernel, wide


@borrowing_kernel
def spread(graph: Graph, work: Workspace, cuts: np.ndarray, rule: int) -> float:
    """Fill in pieces and bounds from the seeds. Returns the next level that changes them."""
    work.size[PIECES] = work.size[BOUNDS] = 0
    next_level = np.inf
    position = 0
    while position < work.size[SEEDS]:  # closed loops add seeds on the way
        seed = work.seeds[position]
        seed.top = _top(graph, cuts, rule, seed)
        if _is_known(work, position):
            seed.top = NO_ZONE
        else:
            next_level = min(next_level, _spread_from(graph, work, cuts, rule, seed))
        position += 1
    return next_level


@borrowing_kernel
def is_faulted(graph: Graph, work: Workspace, cuts: np.ndarray, rule: int, zone: int) -> bool:
    """Whether any fault reaches this zone."""
    for position in range(work.size[SEEDS]):
        seed = work.seeds[position]
        below_top = seed.top != NO_ZONE and lies_behind(graph, zone, seed.top)
        if below_top and _stop_toward(graph, cuts, rule, seed, zone) == NO_ZONE:
            return True
    return False


@borrowing_kernel
def _top(graph: Graph, cuts: np.ndarray, rule: int, seed: Any) -> int:
    top = nearest_open_above(graph, rule, seed.level, seed.zone)
    for position in range(seed.first_cut, seed.end_cut):
        if top < cuts[position] <= seed.zone and lies_behind(graph, seed.zone, cuts[position]):
            top = cuts[position]
    return top


@borrowing_kernel
def _stop_toward(graph: Graph, cuts: np.ndarray, rule: int, seed: Any, zone: int) -> int:
    """The first zone on the way down to `zone` that the fault does not reach, or NO_ZONE."""
    stop = first_open_below(graph, rule, seed.level, seed.top, zone)
    for position in range(seed.first_cut, seed.end_cut):
        cut = cuts[position]
        on_the_way = seed.top < cut <= zone and lies_behind(graph, zone, cut)
        if on_the_way and (stop == NO_ZONE or cut < stop):
            stop = cut
    return stop


@borrowing_kernel
def _is_known(work: Workspace, position: int) -> bool:
    seed = work.seeds[position]
    earlier = 0  # in a mesh, most seeds lead back to one of the first
    while earlier < position:
        if work.seeds[earlier].top == seed.top and work.seeds[earlier].fault == seed.fault:
            return True
        earlier += 1
    return False


@borrowing_kernel
def _spread_from(graph: Graph, work: Workspace, cuts: np.ndarray, rule: int, seed: Any) -> float:
    top = graph.zones[seed.top]
    add_piece(work, seed.top)
    if not top.live:
        add_piece(work, wide(top.root))
    if top.parent != NO_ZONE:
        _add_bound(work, seed.top, wide(top.parent))
    next_level = least_key_between(graph, rule, seed.top, seed.zone)
    position = top.first_terminal
    while position < graph.zones[top.end].first_terminal:
        terminal = graph.terminals[position]
        reached = wide(terminal.zone)
        stop = _stop_toward(graph, cuts, rule, seed, reached)
        if stop == NO_ZONE:
            next_level = min(next_level, _cross(graph, work, cuts, rule, seed, terminal))
            position += 1
        else:
            add_piece(work, stop)
            _add_bound(work, stop, stop)
            reached = wide(graph.zones[stop].parent)
            position = graph.zones[graph.zones[stop].end].first_terminal
        next_level = min(next_level, least_key_between(graph, rule, seed.top, reached))
    return next_level


@borrowing_kernel
def _cross(
    graph: Graph, work: Workspace, cuts: np.ndarray, rule: int, seed: Any, terminal: Any
) -> float:
    """Carry the fault around a closed loop. Returns the level at which that link would open."""
    if terminal.kind != LOOP:
        return np.inf
    is_open = graph.key[rule, terminal.edge] <= seed.level
    for position in range(seed.first_cut, seed.end_cut):
        is_open |= cuts[position] == terminal.edge
    if is_open:
        _add_bound(work, wide(terminal.edge), wide(terminal.far))
        return np.inf
    add_seed(work, wide(terminal.far), seed.fault, seed.level, seed.first_cut, seed.end_cut)
    return graph.key[rule, terminal.edge]


@borrowing_kernel
def _add_bound(work: Workspace, edge: int, beyond: int) -> None:
    position = take(work, BOUNDS)
    work.bounds[position, 0], work.bounds[position, 1] = edge, beyond
