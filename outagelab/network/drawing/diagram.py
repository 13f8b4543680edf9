"""Gives each part of a network, or of one feeder, its place in a drawing."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from outagelab.errors import InputError, Problem, suggest
from outagelab.network.drawing.grid import place_forest
from outagelab.network.drawing.supply_tree import SupplyTree, supply_tree
from outagelab.network.model import Network, layout_of
from outagelab.network.numbering import ABSENT, floats, positions

col = pl.col

MOST_DRAWN = 6000
"""A browser draws this many components quickly, and a screen can hardly tell more apart."""

_LINE = ("x", "y", "x2", "y2")
_DEVICE_INSET = 0.3


@dataclass(frozen=True)
class Diagram:
    """Lines go from `x`, `y` to `x2`, `y2`, and other parts have `x` and `y`. y points up.

    A bus is a component of no length. `bars` are nodes drawn long. `links` join the loose end of a
    tie or a loop to its node. `labels` name the feeders at their heads.
    """

    is_map: bool
    components: pl.DataFrame
    bars: pl.DataFrame
    links: pl.DataFrame
    devices: pl.DataFrame
    load_points: pl.DataFrame
    sources: pl.DataFrame
    labels: pl.DataFrame
    notes: tuple[str, ...]


def has_coordinates(network: Network) -> bool:
    """Whether at least half of the nodes have a position. The rest take their neighbour's."""
    return bool(np.isfinite(_coordinates(network)).all(axis=1).mean() >= 0.5)


def draw(
    network: Network,
    *,
    feeder: str | None = None,
    as_map: bool = False,
    importance: pl.Series | None = None,
) -> Diagram:
    """A feeder is drawn with its way to the source.

    Where there are too many components, those of the highest `importance` (one value for each)
    are drawn, with their ways to the source.
    """
    tree = supply_tree(network)
    vertices, notes = _chosen(network, tree, feeder, importance)
    is_map = as_map and has_coordinates(network)
    places = (_on_map if is_map else _on_grid)(network, tree, vertices)
    places = places.with_columns(
        node=layout_of(network).nodes.gather([tree.node[vertex] for vertex in vertices]),
        component=pl.Series([tree.component[vertex] for vertex in vertices]),
        is_loose=pl.Series([tree.node[vertex] != vertex for vertex in vertices]),
    )
    nodes = places.filter(~col("is_loose")).select("node", "x", "y")
    lines = _components(network, places, nodes)
    return Diagram(
        is_map,
        lines.drop("far_node"),
        places.filter(pl.any_horizontal(col(a) != col(f"{a}2") for a in "xy")).select(_LINE),
        _links(network, places, nodes),
        _devices(network, lines),
        _at_nodes(layout_of(network).load_points.select("id", "node", "customers"), nodes),
        _at_nodes(network.sources.select("id", "node", "kind"), nodes),
        _labels(lines if feeder is None else lines.clear(), is_map),
        notes,
    )


def _chosen(
    network: Network, tree: SupplyTree, feeder: str | None, importance: pl.Series | None
) -> tuple[list[int], tuple[str, ...]]:
    """The vertices to draw, parents first."""
    score = np.zeros(network.components.height) if importance is None else floats(importance, 0)
    score = np.append(score, 0)[tree.component]
    if feeder is not None:
        score[~_narrow_to(network, tree, feeder)] = -np.inf
    best = score.tolist()
    for vertex in reversed(tree.order):
        if (parent := tree.parent[vertex]) != ABSENT:
            best[parent] = max(best[parent], best[vertex])
    wanted = [vertex for vertex in tree.order if best[vertex] > -np.inf]
    if len(wanted) <= MOST_DRAWN:
        return wanted, ()
    # The sort is stable, so a parent stays ahead of children that are no more important.
    kept = set(sorted(wanted, key=lambda vertex: -best[vertex])[:MOST_DRAWN])
    note = (
        f"Of about {len(wanted):,} components, the diagram has {MOST_DRAWN:,}: those of the "
        "highest risk, and their ways to the source."
    )
    return [vertex for vertex in wanted if vertex in kept], (note,)


def _narrow_to(network: Network, tree: SupplyTree, feeder: str) -> np.ndarray:
    """Whether each vertex is the feeder's. Its ties are turned so that they hang from its side."""
    layout = layout_of(network)
    is_named = (layout.component_feeder == feeder).fill_null(False).to_numpy()
    is_its = np.append(is_named, False)[tree.component]
    is_its[positions(layout.load_points.filter(feeder=feeder)["node"], layout.nodes)] = True
    if not is_its.any():
        remedy = suggest(feeder, layout.load_points["feeder"].drop_nulls())
        raise InputError(Problem("there is no such feeder", remedy, value=feeder))
    for loose in range(len(layout.nodes), len(tree.node)):
        near, far = tree.parent[loose], tree.node[loose]
        is_its[loose] |= is_its[near] or is_its[far]
        if is_its[far] and not is_its[near]:
            tree.parent[loose], tree.node[loose] = far, near
    return is_its


def _on_grid(network: Network, tree: SupplyTree, vertices: list[int]) -> pl.DataFrame:
    children: list[list[int]] = [[] for _ in tree.node]
    weight = [1] * len(tree.node)
    for vertex in reversed(vertices):
        if (parent := tree.parent[vertex]) != ABSENT:
            children[parent].insert(0, vertex)
            weight[parent] += weight[vertex]
    feeders = [*layout_of(network).component_feeder, None]
    buses = {
        vertex
        for vertex in vertices
        if feeders[tree.component[vertex]] is None
        and len({feeders[tree.component[child]] for child in children[vertex]} - {None}) > 1
    }
    roots = [vertex for vertex in vertices if tree.parent[vertex] == ABSENT]
    found = place_forest(roots, children, weight, buses)
    rows = [(*found.first[v], *found.last[v], *found.tap[v]) for v in vertices]
    return _places(np.array(rows, float) * np.tile([1, -1], 3))


def _on_map(network: Network, tree: SupplyTree, vertices: list[int]) -> pl.DataFrame:
    points = _coordinates(network)[tree.node]
    is_known = np.isfinite(points).all(axis=1)
    downward = [(tree.parent[v], v) for v in tree.order if tree.parent[v] != ABSENT]
    upward = [(child, parent) for parent, child in reversed(downward)]
    for giver, taker in (*downward, *upward, *downward):
        if is_known[giver] and not is_known[taker]:
            points[taker], is_known[taker] = points[giver], True
    points[~is_known] = points[is_known].min(axis=0)
    taps = points[[v if tree.parent[v] == ABSENT else tree.parent[v] for v in vertices]]
    return _places(np.hstack([points[vertices], points[vertices], taps]))


def _coordinates(network: Network) -> np.ndarray:
    known = np.stack([np.append(floats(network.nodes[axis]), np.nan) for axis in "xy"], axis=1)
    return known[positions(layout_of(network).nodes, network.nodes["id"])]


def _places(rows: np.ndarray) -> pl.DataFrame:
    return pl.DataFrame(rows, [*_LINE, "tap_x", "tap_y"], orient="row")


def _components(network: Network, places: pl.DataFrame, nodes: pl.DataFrame) -> pl.DataFrame:
    named = network.components.select("id", "type", feeder=layout_of(network).component_feeder)
    edges = places.filter(col("component") != ABSENT)
    ends = edges.select(x="tap_x", y="tap_y", x2="x", y2="y", far_node="node")
    lines = named[edges["component"]].hstack(ends)
    buses = named.with_columns(node=network.components["from_node"]).filter(
        network.components["to_node"].is_null()
    )
    points = _at_nodes(buses, nodes).with_columns(x2="x", y2="y")
    parts = [lines.with_columns(is_bus=False), points.with_columns(is_bus=True)]
    return pl.concat(parts, how="diagonal")


def _at_nodes(rows: pl.DataFrame, nodes: pl.DataFrame) -> pl.DataFrame:
    return rows.join(nodes, "node", maintain_order="left").drop("node")


def _links(network: Network, places: pl.DataFrame, nodes: pl.DataFrame) -> pl.DataFrame:
    loose = places.filter("is_loose")
    ids = network.components["id"].gather(loose["component"])
    ties = network.devices.filter("normally_open")["component"]
    ends = loose.select("node", id=ids, is_open=ids.is_in(ties.implode()), x2="x", y2="y")
    return _at_nodes(ends, nodes)


def _devices(network: Network, lines: pl.DataFrame) -> pl.DataFrame:
    devices = network.devices.select("id", "kind", "normally_open", "component", "node").join(
        lines.select(*_LINE, "far_node", component="id"), "component", maintain_order="left"
    )
    # Devices in series at one end stand in a row.
    inset = _DEVICE_INSET * (pl.int_range(pl.len()) + 1).over("component", "node")
    inset = inset / pl.len().over("component", "node")
    share = pl.when(col("node") == col("far_node")).then(1 - inset).otherwise(inset)
    place = {axis: col(axis) + share * (col(f"{axis}2") - col(axis)) for axis in "xy"}
    return devices.select("id", "kind", "normally_open", "component", **place)


def _labels(lines: pl.DataFrame, is_map: bool) -> pl.DataFrame:
    """On a map the heads crowd round the substation, so a name stands in its feeder's middle."""
    named = lines.drop_nulls("feeder").group_by("feeder", maintain_order=True)
    if is_map:
        return named.agg(pl.median("x"), pl.median("y"))
    return named.agg(pl.first("x"), pl.first("y"))
