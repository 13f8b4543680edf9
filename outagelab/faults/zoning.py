"""Groups the vertices of a network into zones and builds the graph of them."""

from dataclasses import dataclass

import numpy as np

from outagelab.faults import graph as g
from outagelab.faults.forest import add_jumps, connected_groups, inherit_downward, spanning_forest

JOINT = np.dtype(
    [
        ("one_end", np.int64),
        ("other_end", np.int64),
        ("is_device", np.bool_),  # otherwise it opens only when the part beside it drops out
        ("normally_open", np.bool_),
        ("protective", np.bool_),
        ("recloses", np.bool_),
        ("saves_fuses", np.bool_),
        ("switching_hours", np.float64),
        ("probability", np.float64),
        ("capacity_kw", np.float64),
    ]
)

SUPPLY = np.dtype(
    [
        ("vertex", np.int64),
        ("is_island", np.bool_),  # otherwise a grid source
        ("probability", np.float64),
        ("start_hours", np.float64),
        ("capacity_kw", np.float64),
    ]
)


@dataclass(frozen=True)
class Wiring:
    """A network as numbered vertices, joined solidly or through `JOINT`s that can open."""

    vertex_count: int
    solid: np.ndarray  # two rows of vertices
    joints: np.ndarray
    supplies: np.ndarray
    load_vertex: np.ndarray
    load_kw: np.ndarray


@dataclass(frozen=True)
class Zoning:
    """The graph, and how to get from it back to the wiring."""

    graph: g.Graph
    zone_of_vertex: np.ndarray
    load_order: np.ndarray  # the wiring's load at each sorted position
    load_kw: np.ndarray  # sorted
    joint_of_edge: np.ndarray  # -1 for a root or an island
    supply_of_edge: np.ndarray  # for a root its grid source, for an island its generator; else -1
    capacity_kw: np.ndarray  # of each edge; for a root, what its sources can take on besides
    headroom_kw: np.ndarray  # the load that a link can surely carry

    @property
    def zone_count(self) -> int:
        return len(self.graph.zones) - 1


def build_zoning(wiring: Wiring) -> Zoning:
    """Contract the solid connections, grow trees from the grid sources, and index the rest."""
    group = connected_groups(wiring.vertex_count, wiring.solid[0], wiring.solid[1])
    joints, supplies = wiring.joints, wiring.supplies
    ends = np.stack([group[joints["one_end"]], group[joints["other_end"]]])
    useful = (ends[0] != ends[1]) & (~joints["normally_open"] | (joints["probability"] > 0))
    closed = np.flatnonzero(useful & ~joints["normally_open"])
    roots = np.unique(group[supplies["vertex"][~supplies["is_island"]]])
    zones, number, tree_edge = spanning_forest(
        int(group.max()) + 1, ends[0, closed], ends[1, closed], roots
    )
    tree_joints = np.append(closed, -1)[tree_edge]
    useful[tree_joints[tree_joints >= 0]] = False
    islands = np.flatnonzero(supplies["is_island"] & (supplies["probability"] > 0))
    joint_of_edge = np.concatenate([tree_joints, np.flatnonzero(useful), np.full(len(islands), -1)])
    return _index(wiring, zones, number[group], joint_of_edge, islands)


def _index(
    wiring: Wiring,
    zones: np.ndarray,
    zone_of_vertex: np.ndarray,
    joint_of_edge: np.ndarray,
    islands: np.ndarray,
) -> Zoning:
    load_zone = zone_of_vertex[wiring.load_vertex]
    load_order = np.argsort(load_zone, kind="stable")
    zones["first_load"] = _first_of_each(load_zone, len(zones))
    edges = _edges(wiring, joint_of_edge, islands)
    supply_of_edge = np.full(len(edges), -1)
    supply_of_edge[len(edges) - len(islands) :] = islands
    _add_grid_sources(wiring, zones, zone_of_vertex, edges, supply_of_edge)
    terminals = _terminals(edges, len(zones) - 1, zone_of_vertex)
    zones["first_terminal"] = _first_of_each(terminals["zone"], len(zones))
    headroom_kw = _headroom_kw(zones, terminals, edges["capacity_kw"])
    is_sure = (edges["probability"] == 1) & np.isinf(headroom_kw)
    terminals["sure"] = is_sure[terminals["edge"]] | (terminals["kind"] == g.LOOP)
    key = _keys(zones, edges, terminals)
    graph = g.Graph(
        zones,
        terminals,
        key,
        add_jumps(zones, key),
        np.where(edges["protective"] | edges["normally_open"], edges["probability"], 1.0),
        np.where(edges["recloses"], -1.0, edges["switching_hours"]),
    )
    return Zoning(
        graph,
        zone_of_vertex,
        load_order,
        wiring.load_kw[load_order],
        joint_of_edge,
        supply_of_edge,
        edges["capacity_kw"].copy(),
        headroom_kw,
    )


def _first_of_each(zone: np.ndarray, length: int) -> np.ndarray:
    return np.cumsum(np.bincount(zone + 1, minlength=length))


def _edges(wiring: Wiring, joint_of_edge: np.ndarray, islands: np.ndarray) -> np.ndarray:
    """A joint for every edge. An island's is a tie from its generator's vertex to nowhere."""
    edges = np.concatenate([wiring.joints, np.zeros(1, JOINT)])[joint_of_edge]
    edges["capacity_kw"][~edges["normally_open"]] = np.inf
    generators, their_edges = wiring.supplies[islands], edges[len(edges) - len(islands) :]
    their_edges["one_end"], their_edges["other_end"] = generators["vertex"], g.NO_ZONE
    their_edges["normally_open"] = True
    their_edges["probability"] = generators["probability"]
    their_edges["capacity_kw"] = generators["capacity_kw"]
    starts_at_once = generators["start_hours"] == 0
    their_edges["switching_hours"] = np.where(
        starts_at_once, g.BEFORE_SWITCHING, generators["start_hours"]
    )
    return edges


def _add_grid_sources(
    wiring: Wiring,
    zones: np.ndarray,
    zone_of_vertex: np.ndarray,
    edges: np.ndarray,
    supply_of_edge: np.ndarray,
) -> None:
    grids = np.flatnonzero(~wiring.supplies["is_island"])
    root = zone_of_vertex[wiring.supplies["vertex"][grids]]
    supply_of_edge[root] = grids
    rating_kw = np.bincount(root, wiring.supplies["capacity_kw"][grids], len(zones))
    load_root = zones["root"][zone_of_vertex[wiring.load_vertex]]
    carried_kw = np.bincount(load_root, wiring.load_kw, len(zones))
    edges["capacity_kw"][root] = np.maximum(rating_kw - carried_kw, 0)[root]


def _terminals(edges: np.ndarray, zone_count: int, zone_of_vertex: np.ndarray) -> np.ndarray:
    links = edges[zone_count:]
    is_island = links["other_end"] == g.NO_ZONE
    near = np.zeros(len(links), g.TERMINAL)
    near["zone"] = zone_of_vertex[links["one_end"]]
    near["far"] = np.where(is_island, g.NO_ZONE, zone_of_vertex[links["other_end"]])
    near["edge"] = zone_count + np.arange(len(links))
    near["kind"] = np.select([is_island, links["normally_open"]], [g.ISLAND, g.TIE], g.LOOP)
    near["ready_hours"] = links["switching_hours"]
    far = near[~is_island]
    far["zone"], far["far"] = near["far"][~is_island], near["zone"][~is_island]
    # Without the dtype, concatenation would drop the padding that the kernels are compiled for.
    terminals = np.concatenate([near, far], dtype=g.TERMINAL)
    return terminals[np.argsort(terminals["zone"], kind="stable")]


def _headroom_kw(zones: np.ndarray, terminals: np.ndarray, capacity_kw: np.ndarray) -> np.ndarray:
    """A tie is held to its own capacity and to that of the sources on either side."""
    headroom_kw = capacity_kw.copy()
    ties = terminals[terminals["kind"] == g.TIE]
    np.minimum.at(headroom_kw, ties["edge"], capacity_kw[zones["root"][ties["zone"]]])
    return headroom_kw


def _keys(zones: np.ndarray, edges: np.ndarray, terminals: np.ndarray) -> np.ndarray:
    trips = edges["protective"] & (edges["probability"] > 0)
    key = np.empty((g.RULE_COUNT, len(edges)))
    key[g.SWITCHING] = np.where(edges["is_device"], edges["switching_hours"], np.inf)
    key[g.PROTECTION] = np.where(trips, 0, np.inf)
    key[g.RECLOSING] = _reclosing_key(zones, edges, terminals, trips)
    key[g.SEPARATION] = np.where(edges["is_device"], np.inf, 0)
    key[:, np.flatnonzero(zones["parent"][:-1] < 0)] = -np.inf
    return key


def _reclosing_key(
    zones: np.ndarray, edges: np.ndarray, terminals: np.ndarray, trips: np.ndarray
) -> np.ndarray:
    """A device that does not reclose is saved if the nearest one above that does acts first."""
    undecided, recloses = -1, trips & edges["recloses"]
    saves = np.where(recloses, edges["saves_fuses"], undecided)
    inherit_downward(zones, saves, undecided)
    links = terminals[~recloses[terminals["edge"]]]
    np.maximum.at(saves, links["edge"], saves[links["zone"]])
    return np.select([~trips, saves != 1, recloses], [np.inf, 0, g.SAVES_FUSES], np.inf)
