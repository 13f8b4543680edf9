"""Places each failure mode in the graph, and pairs it with the cases of what it does there."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from outagelab.engines.model import Cells
from outagelab.faults import rules
from outagelab.faults.checking import Check
from outagelab.faults.effects import list_effects
from outagelab.faults.ranges import expand
from outagelab.faults.table import SHEDDING, STEP, TIE_USE, Effects, join
from outagelab.network.model import Network, layout_of, resolved_components
from outagelab.network.modes import BUS_SIDE_SHARE, OPENING_SHARE
from outagelab.network.numbering import ABSENT, floats

_SITE_KINDS = {
    "permanent": rules.SHORT_CIRCUIT,
    "overload": rules.SHORT_CIRCUIT,
    "temporary": rules.TEMPORARY,
    "maintenance": rules.MAINTENANCE,
    "source": rules.DROP_OUT,
    "changeover": ABSENT,  # it strikes the generator's loads, whatever the network does
}


@dataclass(frozen=True)
class Placed:
    effects: Effects
    cells: Cells
    sampled_probability: float  # the most that any site leaves to a sample of its cases


def place_modes(
    network: Network, modes: pl.DataFrame, loads_of: dict[int, list[int]], check: Check | None
) -> Placed:
    """The effects of all modes. `loads_of` gives the load points of each standby generator."""
    component = modes["component"].to_numpy()
    kind = modes["kind"].replace_strict(_SITE_KINDS, return_dtype=pl.Int64).to_numpy()
    mode, zone, site_kind, share = _parts(network, component, kind)
    sites, site = np.unique(zone * len(_SITE_KINDS) + site_kind, return_inverse=True)
    zoning = check.zoning if check else layout_of(network).zoning
    site_zone, kind_of_site = np.divmod(sites, len(_SITE_KINDS))
    found = list_effects(zoning, site_zone, kind_of_site, check)
    part, case = expand(found.first_case[site], found.first_case[site + 1])
    probability = share[part] * found.effects.cases["probability"][case]
    changeovers = np.flatnonzero(kind == ABSENT)
    generators = component[changeovers] - network.components.height
    effects = join([found.effects, *(_changeover(loads_of[row]) for row in generators)])
    cell_mode = np.append(mode[part], changeovers)
    order = np.argsort(cell_mode, kind="stable")
    cells = Cells(
        cell_mode[order],
        np.append(case, np.arange(len(found.effects.cases), len(effects.cases)))[order],
        np.append(probability, np.ones(len(changeovers)))[order],
    )
    return Placed(effects, cells, float(found.sampled_probability.max(initial=0)))


def _parts(network: Network, component: np.ndarray, kind: np.ndarray) -> list[np.ndarray]:
    """Mode, zone, kind and share of each part of a mode. The breaker model has three parts."""
    layout, components = layout_of(network), resolved_components(network)
    zone = np.append(layout.component_zone, layout.source_zone)[component]
    is_breaker = np.append(layout.bus_zone, np.full(network.sources.height, ABSENT)) != ABSENT
    split = np.flatnonzero(is_breaker[component] & (kind == rules.SHORT_CIRCUIT))
    breaker = component[split]
    bus_side, opening = map(floats, components[breaker].select(BUS_SIDE_SHARE, OPENING_SHARE))
    line_side = (kind != ABSENT).astype(float)
    line_side[split] -= bus_side + opening
    parts = [
        (np.arange(len(kind)), zone, kind, line_side),
        (split, layout.bus_zone[breaker], kind[split], bus_side),
        (split, layout.opening_zone[breaker], np.full(len(split), rules.DROP_OUT), opening),
    ]
    columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
    return [column[columns[-1] > 1e-12] for column in columns]


def _changeover(loads: list[int]) -> Effects:
    case = np.zeros(1, rules.CASE)
    case["probability"], case["end_step"] = 1, len(loads)
    steps = np.array([(load, load + 1, rules.UNTIL_REPAIR) for load in loads], STEP)
    nothing = (np.zeros(0, dtype) for dtype in (float, np.int64, TIE_USE, SHEDDING))
    return Effects(case, steps, *nothing)
