"""Gives every node its nominal voltage."""

import numpy as np
import polars as pl

from outagelab.errors import Problem, raise_if_any
from outagelab.faults.forest import connected_groups
from outagelab.network.model import Network, file_of, layout_of
from outagelab.network.numbering import ABSENT, floats, positions


def nominal_kv(network: Network, branches: pl.DataFrame, ends: np.ndarray) -> np.ndarray:
    """A node with no `kv` takes its neighbours', but not across a component with a ratio."""
    nodes = layout_of(network).nodes
    row = positions(nodes, network.nodes["id"])
    kv = np.where(row == ABSENT, np.nan, np.append(floats(network.nodes["kv"]), np.nan)[row])
    is_empty = np.isnan(kv)
    one, other = ends[:, branches["voltage_ratio"].is_null().to_numpy()]
    within = is_empty[one] & is_empty[other]
    group = connected_groups(len(nodes), one[within], other[within])
    lowest, highest = np.full((2, len(nodes)), np.nan)
    for near, far in ((one, other), (other, one)):
        np.fmin.at(lowest, group[near], kv[far])
        np.fmax.at(highest, group[near], kv[far])
    lowest, highest = lowest[group], highest[group]
    file = file_of(network, "nodes")
    raise_if_any(
        Problem(
            f"the power flow needs the nominal voltage of node {nodes[int(unsettled[0])]!r}{why}",
            "Give kv in the nodes table, at least at each source and behind each transformer",
            file,
            field="kv",
        )
        for unsettled, why in (
            (np.flatnonzero(is_empty & np.isnan(lowest)), ""),
            (np.flatnonzero(is_empty & (lowest < highest)), ", which lies between two voltages"),
        )
        if len(unsettled)
    )
    return np.where(is_empty, lowest, kv)
