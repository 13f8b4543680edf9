"""Searches along the path from a zone to one of its ancestors, in logarithmic time."""

import numpy as np

from outagelab.faults.graph import NO_ZONE, Graph
from outagelab.jit import borrowing_kernel


@borrowing_kernel
def lies_behind(graph: Graph, zone: int, head: int) -> bool:
    """Whether `zone` is `head` or is supplied through it."""
    return head <= zone < graph.zones[head].end


@borrowing_kernel
def nearest_open_above(graph: Graph, rule: int, level: float, zone: int) -> int:
    """The nearest zone at or above `zone` whose edge is open, or the root."""
    while graph.key[rule, zone] > level:
        skips_nothing = graph.jump_key[rule, zone] > level
        zone = graph.zones[zone].jump if skips_nothing else graph.zones[zone].parent
    return zone


@borrowing_kernel
def first_open_below(graph: Graph, rule: int, level: float, top: int, zone: int) -> int:
    """The first zone on the way down from `top` to `zone` whose edge is open, or NO_ZONE."""
    found, within_jump = NO_ZONE, False
    while zone != top:
        jumps = graph.zones[zone].jump >= top
        if (graph.jump_key[rule, zone] if jumps else graph.key[rule, zone]) <= level:
            found, within_jump = zone, jumps
        zone = graph.zones[zone].jump if jumps else graph.zones[zone].parent
    return _highest_open_in_jump(graph, rule, level, found) if within_jump else found


@borrowing_kernel
def _highest_open_in_jump(graph: Graph, rule: int, level: float, zone: int) -> int:
    # A long jump is one step to the parent, then the parent's jump, then that zone's jump.
    while graph.zones[zone].jump != graph.zones[zone].parent:
        lower = graph.zones[zone].parent
        upper = graph.zones[lower].jump
        if graph.jump_key[rule, upper] <= level:
            zone = upper
        elif graph.jump_key[rule, lower] <= level:
            zone = lower
        else:
            break
    return zone


@borrowing_kernel
def least_key_between(graph: Graph, rule: int, top: int, zone: int) -> float:
    """The least key of the edges between `top` and a zone behind it."""
    least = np.inf
    while zone != top:
        jumps = graph.zones[zone].jump >= top
        least = min(least, graph.jump_key[rule, zone] if jumps else graph.key[rule, zone])
        zone = graph.zones[zone].jump if jumps else graph.zones[zone].parent
    return least
