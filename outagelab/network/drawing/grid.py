"""Places a forest on a grid as one-line diagrams are drawn, with no two lines crossing.

The way to the larger part of a tree runs straight on, and each smaller part branches off at a
right angle. A branch has at most half of its tree, so the recursion stays shallow.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

Point = tuple[float, float]

_GAP_BETWEEN_FEEDERS = 2


@dataclass
class Placement:
    """A vertex reaches from `first` to `last`: it is a bar where several branches leave it.

    Its edge starts at `tap`, a point on its parent's bar.
    """

    first: dict[int, Point] = field(default_factory=dict)
    last: dict[int, Point] = field(default_factory=dict)
    tap: dict[int, Point] = field(default_factory=dict)


@dataclass
class _Run:
    """A straight path, measured from its tap. `reach` is the room that it takes to each side."""

    length: int = 0
    reach: list[int] = field(default_factory=lambda: [0, 0])
    bars: list[tuple[int, int, int]] = field(default_factory=list)  # vertex, from, to
    branches: list[tuple[int, int, "_Run"]] = field(default_factory=list)  # place, side, branch
    ends_at_bus: bool = False


def place_forest(
    roots: Sequence[int],
    children: Sequence[Sequence[int]],
    weight: Sequence[int],
    buses: Collection[int],
) -> Placement:
    """`weight` is the size of each vertex's subtree. A bus has all its children side by side.

    x runs to the right and y down. Trees, and the children of a bus, stand one above the other.
    """
    placement, top = Placement(), 0
    for root in roots:
        run = _run_from(root, children, weight, buses)
        if run.ends_at_bus:
            _place(run, (0, top), (0, 1), (1, 0), placement)
            top += run.length + _GAP_BETWEEN_FEEDERS
        else:
            _place(run, (-1, top + run.reach[0]), (1, 0), (0, 1), placement)
            top += sum(run.reach) + _GAP_BETWEEN_FEEDERS
    return placement


def _run_from(
    vertex: int | None,
    children: Sequence[Sequence[int]],
    weight: Sequence[int],
    buses: Collection[int],
) -> _Run:
    run, end = _Run(), 0
    taken = [0, 0]  # how far along the run each side is in use
    while vertex is not None:
        run.ends_at_bus = vertex in buses
        branches = list(children[vertex])
        onward = None if run.ends_at_bus else max(branches, key=weight.__getitem__, default=None)
        taps: list[int] = []
        for child in (child for child in branches if child != onward):
            branch = _run_from(child, children, weight, buses)
            side = int(run.ends_at_bus or taken[1] < taken[0])
            gap = _GAP_BETWEEN_FEEDERS if run.ends_at_bus else 1
            taps.append(max(taps[-1] if taps else end + 1, taken[side] + gap + branch.reach[0]))
            taken[side] = taps[-1] + branch.reach[1]
            run.reach[side] = max(run.reach[side], branch.length)
            run.branches.append((taps[-1], side, branch))
        start, end = (taps[0], taps[-1]) if taps else (end + 1, end + 1)
        run.bars.append((vertex, start, end))
        vertex = onward
    run.length = max(end, *taken)
    return run


def _place(run: _Run, origin: Point, along: Point, across: Point, placement: Placement) -> None:
    def at(distance: int) -> Point:
        return origin[0] + distance * along[0], origin[1] + distance * along[1]

    tap = origin
    for vertex, start, end in run.bars:
        placement.tap[vertex], placement.first[vertex] = tap, at(start)
        placement.last[vertex] = tap = at(end)
    for distance, side, branch in run.branches:
        outward = across if side else (-across[0], -across[1])
        _place(branch, at(distance), outward, along, placement)
