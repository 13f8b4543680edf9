"""Graph algorithms that turn a list of edges into trees numbered in preorder."""

from typing import Any

import numpy as np

from outagelab.faults.graph import ZONE
from outagelab.jit import borrowing_kernel, kernel


@borrowing_kernel
def find_leader(leader: np.ndarray, member: int) -> int:
    """The representative of a member's set in a disjoint-set forest."""
    while leader[member] != member:
        leader[member] = leader[leader[member]]
        member = leader[member]
    return member


@kernel
def connected_groups(count: int, one_end: np.ndarray, other_end: np.ndarray) -> np.ndarray:
    """For each vertex the number of its connected group, counting from 0."""
    leader = np.arange(count)
    for edge in range(len(one_end)):
        one, other = find_leader(leader, one_end[edge]), find_leader(leader, other_end[edge])
        leader[max(one, other)] = min(one, other)
    group = np.empty(count, np.int64)
    groups = 0
    for vertex in range(count):
        if leader[vertex] == vertex:
            group[vertex] = groups
            groups += 1
        else:
            group[vertex] = group[leader[vertex]]
    return group


def spanning_forest(
    count: int, one_end: np.ndarray, other_end: np.ndarray, roots: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The zones in preorder, each vertex's zone number, and each zone's edge to its parent.

    Vertices that no root reaches form further trees, which are not live.
    """
    ends = np.concatenate([one_end, other_end])
    by_end = np.argsort(ends, kind="stable")
    first = np.concatenate([[0], np.cumsum(np.bincount(ends, minlength=count))])
    neighbour = np.concatenate([other_end, one_end])[by_end]
    order, parent, slot = _breadth_first(first, neighbour, roots)
    zones = np.zeros(count + 1, ZONE)
    number = _number_in_preorder(zones, order, parent)
    is_live_root = np.zeros(count, bool)
    is_live_root[number[roots]] = True
    zones["live"][:count] = is_live_root[zones["root"][:count]]
    parent_edge = np.full(count, -1)
    has_parent = parent >= 0
    parent_edge[number[has_parent]] = by_end[slot[has_parent]] % max(len(one_end), 1)
    return zones, number, parent_edge


@kernel
def _breadth_first(
    first: np.ndarray, neighbour: np.ndarray, roots: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    count = len(first) - 1
    order = np.empty(count, np.int64)
    parent = np.full(count, -2)
    slot = np.zeros(count, np.int64)
    queued = 0
    for root in roots:
        order[queued], parent[root] = root, -1
        queued += 1
    unseen = 0
    for position in range(count):
        if position == queued:
            while parent[unseen] != -2:
                unseen += 1
            order[queued], parent[unseen] = unseen, -1
            queued += 1
        vertex = order[position]
        for entry in range(first[vertex], first[vertex + 1]):
            child = neighbour[entry]
            if parent[child] == -2:
                order[queued], parent[child], slot[child] = child, vertex, entry
                queued += 1
    return order, parent, slot


@kernel
def _number_in_preorder(zones: np.ndarray, order: np.ndarray, parent: np.ndarray) -> np.ndarray:
    count = len(order)
    size = np.ones(count, np.int64)
    for position in range(count - 1, -1, -1):
        if parent[order[position]] >= 0:
            size[parent[order[position]]] += size[order[position]]
    number = np.empty(count, np.int64)
    next_free = np.zeros(count + 1, np.int64)  # the last entry serves the roots
    for vertex in order:
        above = parent[vertex]
        number[vertex] = next_free[above]
        next_free[above] += size[vertex]
        next_free[vertex] = number[vertex] + 1
        zone: Any = zones[number[vertex]]
        zone.end = number[vertex] + size[vertex]
        zone.parent = number[above] if above >= 0 else -1
        zone.root = zones[number[above]].root if above >= 0 else number[vertex]
    return number


@kernel
def inherit_downward(zones: np.ndarray, value: np.ndarray, missing: int) -> None:
    """Give each zone whose value is `missing` that of its parent."""
    for zone in range(len(zones) - 1):
        if value[zone] == missing and zones[zone].parent >= 0:
            value[zone] = value[zones[zone].parent]


@kernel
def add_jumps(zones: np.ndarray, key: np.ndarray) -> np.ndarray:
    """Set skew-binary jump pointers (Myers 1983), and return the least key that each skips."""
    count = len(zones) - 1
    depth = np.zeros(count, np.int32)
    jump_key = np.empty((len(key), count))
    for zone in range(count):
        parent = zones[zone].parent
        zones[zone].jump = parent if parent >= 0 else zone
        for rule in range(len(key)):
            jump_key[rule, zone] = key[rule, zone]
        if parent < 0:
            continue
        depth[zone] = depth[parent] + 1
        near = zones[parent].jump
        far = zones[near].jump
        if near != parent and depth[parent] - depth[near] == depth[near] - depth[far]:
            zones[zone].jump = far
            for rule in range(len(key)):
                skipped = min(jump_key[rule, parent], jump_key[rule, near])
                jump_key[rule, zone] = min(key[rule, zone], skipped)
    return jump_key
