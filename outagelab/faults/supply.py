"""Which zones are without supply, given the faults and the links that may be used."""

from typing import Any, NamedTuple

import numpy as np

from outagelab.faults.graph import ISLAND, LOOP, NO_ZONE, Graph
from outagelab.faults.paths import lies_behind
from outagelab.faults.spread import is_faulted, spread
from outagelab.faults.workspace import (
    DARK,
    FAILED,
    FAULTED,
    IN_USE,
    PIECES,
    RANGES,
    SEEDS,
    SUPPLIED,
    USED,
    Workspace,
    add_piece,
    take,
)
from outagelab.jit import borrowing_kernel, flag, wide

_NO_PIECE = -1


class Access(NamedTuple):
    """The links that may supply a piece, besides closed loops and those already in use."""

    tie_hours: float
    island_hours: float
    only_sure: bool


@borrowing_kernel
def find_dark(
    graph: Graph, work: Workspace, cuts: np.ndarray, rule: int, access: Access
) -> tuple[float, float]:
    """Fill in `work.dark` and `work.used` for the seeds in the workspace.

    Returns the next level at which a fault is cut back further, and the next time at which
    another link could help. The cost follows the links nearby, not the size of the network.
    """
    own_seeds = work.size[SEEDS]
    next_level = spread(graph, work, cuts, rule)
    while True:
        _nest_pieces(graph, work, cuts, rule)
        next_link_hours, idle_root = _supply_pieces(graph, work, access)
        if idle_root == NO_ZONE:
            break
        add_piece(work, idle_root)
    _list_dark_ranges(graph, work)
    work.size[SEEDS] = own_seeds
    return next_level, next_link_hours


@borrowing_kernel
def is_supplied(graph: Graph, work: Workspace, zone: int) -> bool:
    """Whether the last search left this zone with a source."""
    piece = _piece_of(graph, work, zone)
    if piece == _NO_PIECE:
        return graph.zones[zone].live
    return work.pieces[piece].status == SUPPLIED


@borrowing_kernel
def _piece_of(graph: Graph, work: Workspace, zone: int) -> int:
    low, high = 0, work.size[PIECES]
    while low < high:
        middle = (low + high) // 2
        if work.pieces[middle].head <= zone:
            low = middle + 1
        else:
            high = middle
    return _enclosing(graph, work, low - 1, zone)


@borrowing_kernel
def _enclosing(graph: Graph, work: Workspace, piece: int, zone: int) -> int:
    while piece != _NO_PIECE and not lies_behind(graph, zone, work.pieces[piece].head):
        piece = work.pieces[piece].outer
    return piece


@borrowing_kernel
def _nest_pieces(graph: Graph, work: Workspace, cuts: np.ndarray, rule: int) -> None:
    for position in range(work.size[PIECES]):
        piece = work.pieces[position]
        piece.outer = _enclosing(graph, work, position - 1, piece.head)
        piece.status = FAULTED if is_faulted(graph, work, cuts, rule, piece.head) else DARK


@borrowing_kernel
def _supply_pieces(graph: Graph, work: Workspace, access: Access) -> tuple[float, int]:
    """Supply piece after piece, by sure links where possible: they need no branching on luck.

    Stops early on meeting a normally dead tree, which the caller must add as a piece.
    """
    work.size[USED] = 0
    takes_risks = flag(False)
    while True:
        used_before = work.size[USED]
        next_hours = np.inf
        for piece in range(work.size[PIECES]):
            if work.pieces[piece].status == DARK:
                hours, idle_root = _supply_piece(graph, work, access, piece, takes_risks)
                if idle_root != NO_ZONE:
                    return np.inf, idle_root
                next_hours = min(next_hours, hours)
        stalled = work.size[USED] == used_before
        if stalled and takes_risks:
            return next_hours, NO_ZONE
        takes_risks = stalled


@borrowing_kernel
def _supply_piece(
    graph: Graph, work: Workspace, access: Access, piece: int, takes_risks: bool
) -> tuple[float, int]:
    head = graph.zones[work.pieces[piece].head]
    next_hours = np.inf
    for position in range(head.first_terminal, graph.zones[head.end].first_terminal):
        terminal = graph.terminals[position]
        wait_hours = _wait_hours(work, access, terminal, takes_risks)
        if wait_hours == np.inf or _piece_of(graph, work, wide(terminal.zone)) != piece:
            continue
        far = wide(terminal.far)
        if wait_hours > -np.inf:
            next_hours = min(next_hours, wait_hours)
        elif far == NO_ZONE or is_supplied(graph, work, far):
            work.pieces[piece].status = SUPPLIED
            work.used[take(work, USED)] = position
            break
        elif _piece_of(graph, work, far) == _NO_PIECE:
            return np.inf, wide(graph.zones[far].root)
    return next_hours, NO_ZONE


@borrowing_kernel
def _wait_hours(work: Workspace, access: Access, terminal: Any, takes_risks: bool) -> float:
    """When the link can be used: minus infinity for now, infinity for never."""
    state = work.edge_state[terminal.edge]
    if terminal.kind == LOOP or state == IN_USE:
        return -np.inf
    if state == FAILED or not (terminal.sure or (takes_risks and not access.only_sure)):
        return np.inf
    now_hours = access.island_hours if terminal.kind == ISLAND else access.tie_hours
    return -np.inf if terminal.ready_hours <= now_hours else terminal.ready_hours


@borrowing_kernel
def _list_dark_ranges(graph: Graph, work: Workspace) -> None:
    work.size[RANGES] = 0
    past_all = len(graph.zones)
    current, coming, position = wide(_NO_PIECE), 0, wide(0)
    while current != _NO_PIECE or coming < work.size[PIECES]:
        opens = work.pieces[coming].head if coming < work.size[PIECES] else past_all
        closes = graph.zones[work.pieces[current].head].end if current != _NO_PIECE else past_all
        if current != _NO_PIECE and work.pieces[current].status != SUPPLIED:
            _add_range(work, position, min(opens, closes))
        position = min(opens, closes)
        if closes <= opens:
            current = work.pieces[current].outer
        else:
            current, coming = coming, coming + 1


@borrowing_kernel
def _add_range(work: Workspace, first: int, end: int) -> None:
    last = work.size[RANGES] - 1
    if last >= 0 and work.dark[last, 1] == first:
        work.dark[last, 1] = end
    elif end > first:
        position = take(work, RANGES)
        work.dark[position, 0], work.dark[position, 1] = first, end
