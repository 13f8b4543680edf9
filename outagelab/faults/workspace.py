"""Scratch arrays for the search for dark zones, allocated once for many searches."""

from typing import NamedTuple

import numpy as np

from outagelab.faults.graph import Graph
from outagelab.jit import borrowing_kernel

SEED = np.dtype(
    [
        ("zone", np.int64),
        ("top", np.int64),  # the highest zone that it reaches; -1 if another seed has that
        ("fault", np.int64),
        ("first_cut", np.int64),  # the edges that protection has opened for this fault
        ("end_cut", np.int64),
        ("level", np.float64),
    ]
)

# A piece is what lies behind its head, less the pieces nested in it.
PIECE = np.dtype([("head", np.int64), ("outer", np.int64), ("status", np.int64)])
FAULTED, DARK, SUPPLIED = 0, 1, 2

# What the caller knows about an edge.
UNTRIED, FAILED, IN_USE = 0, 1, 2

# Positions in `Workspace.size`.
SEEDS, PIECES, BOUNDS, USED, RANGES = range(5)


class Workspace(NamedTuple):
    """`size` says how much of each of the first five arrays is filled."""

    seeds: np.ndarray
    pieces: np.ndarray
    bounds: np.ndarray  # open edges around the faulted zones: the edge, the zone beyond it
    used: np.ndarray  # terminals through which a piece is supplied
    dark: np.ndarray  # ranges of zones
    size: np.ndarray
    edge_state: np.ndarray


def new_workspace(graph: Graph, faults_at_once: int = 1) -> Workspace:
    """Room for the worst case. The pages that no search reaches are never touched."""
    edge_count = len(graph.probability)
    room = 2 * (faults_at_once + 1) * (edge_count + 1)
    return Workspace(
        np.empty(room, SEED),
        np.empty(room, PIECE),
        np.empty((room, 2), np.int64),
        np.empty(room, np.int64),
        np.empty((room, 2), np.int64),
        np.zeros(5, np.int64),
        np.zeros(edge_count, np.int8),
    )


@borrowing_kernel
def take(work: Workspace, which: int) -> int:
    """The next free position of one of the arrays."""
    work.size[which] += 1
    return work.size[which] - 1


@borrowing_kernel
def add_seed(
    work: Workspace, zone: int, fault: int, level: float, first_cut: int, end_cut: int
) -> None:
    """Mark a zone as reached by a fault."""
    seed = work.seeds[take(work, SEEDS)]
    seed.zone, seed.fault, seed.level = zone, fault, level
    seed.first_cut, seed.end_cut = first_cut, end_cut


@borrowing_kernel
def add_piece(work: Workspace, head: int) -> None:
    """Add a piece unless it is there already. The pieces stay sorted by head."""
    position = work.size[PIECES]
    while position > 0 and work.pieces[position - 1].head > head:
        position -= 1
    if position > 0 and work.pieces[position - 1].head == head:
        return
    for moved in range(take(work, PIECES), position, -1):
        work.pieces[moved].head = work.pieces[moved - 1].head
    work.pieces[position].head = head
