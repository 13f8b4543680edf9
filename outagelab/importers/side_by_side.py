"""Joins single-phase units that stand side by side. They are one connection, not a loop."""

from collections import defaultdict
from dataclasses import replace

from outagelab.importers.defaults import Defaults
from outagelab.importers.draft import Branch, Device, Draft, Generator, Grid, Load

_JOINED = (
    "Units of one or two phases between the same buses are one component, which is out when any "
    "of them is. Rates that the model sets add up; a default rate counts once."
)


def join_side_by_side(draft: Draft, defaults: Defaults) -> None:
    _join_phase_buses(draft)
    opened = draft.open_branches()
    groups: dict[object, list[Branch]] = defaultdict(list)
    for branch in draft.branches:
        place = (frozenset(branch.ends), branch.id in opened)
        groups[place if len(branch.phases) < 3 else branch.id].append(branch)
    draft.branches, new_id = [], {}
    for units in groups.values():
        draft.branches.append(joined := units[0] if len(units) == 1 else _joined(units, defaults))
        new_id.update({unit.id: joined.id for unit in units})
        if len(units) > 1:
            draft.ledger.assume(_JOINED, " + ".join(unit.id for unit in units))
    draft.meters = {
        (new_id[branch], node): name
        for (branch, node), name in draft.meters.items()
        if branch in new_id
    }
    draft.devices = _one_of_a_kind(draft.devices, new_id)


def _one_of_a_kind(devices: list[Device], new_id: dict[str, str]) -> list[Device]:
    kept: dict[tuple[str, str, str], Device] = {}
    for device in devices:
        device.component = new_id[device.component]
        first = kept.setdefault((device.component, device.node, device.kind), device)
        first.normally_open |= device.normally_open
    return list(kept.values())


def _joined(units: list[Branch], defaults: Defaults) -> Branch:
    # An open-delta bank has a jumper on its common phase, which says nothing about the bank.
    main = [unit for unit in units if unit.rating_kva] or units
    ohms = [unit.ohm for unit in main if unit.ohm is not None]
    setpoints = [unit.regulated_pu for unit in main if unit.regulated_pu]
    return replace(
        main[0],
        phases=frozenset().union(*(unit.phases for unit in units)),
        length_km=max(
            (unit.length_km for unit in main if unit.length_km is not None), default=None
        ),
        failures_per_year=_joined_rate(units, defaults),
        repair_hours=_joined_repair_hours(units),
        ohm=(1 / sum(1 / ohm for ohm in ohms) if all(ohms) else 0j) if ohms else None,
        charging_microsiemens=_total([unit.charging_microsiemens for unit in main]),
        rating_amps=_total([unit.rating_amps for unit in main]),
        rating_kva=_total([unit.rating_kva for unit in main]),
        regulated_pu=sum(setpoints) / len(setpoints) if setpoints else None,
    )


def _total(values: list[float | None]) -> float | None:
    return None if None in values else sum(filter(None, values))


def _joined_rate(units: list[Branch], defaults: Defaults) -> float | None:
    if all(unit.failures_per_year is None for unit in units):
        return None
    return sum(
        _default_rate(unit, defaults) / len(units)
        if unit.failures_per_year is None
        else unit.failures_per_year
        for unit in units
    )


def _default_rate(unit: Branch, defaults: Defaults) -> float:
    values = defaults.types[unit.type]
    by_length = values.get("failures_per_km_year", 0) * (unit.length_km or 0)
    return values.get("failures_per_year", 0) + by_length


def _joined_repair_hours(units: list[Branch]) -> float | None:
    """Weighted by the units' rates, which keeps the hours out a year."""
    timed = [
        (u.repair_hours, u.failures_per_year or 0) for u in units if u.repair_hours is not None
    ]
    if weight := sum(rate for _, rate in timed):
        return sum(hours * rate for hours, rate in timed) / weight
    return max((hours for hours, _ in timed), default=None)


def _join_phase_buses(draft: Draft) -> None:
    """Where each phase passes through buses of its own, such as switch, regulator and switch."""
    alias: dict[str, str] = {}
    for chains in _chains(draft).values():
        phases = [phase for _, of_chain in chains for phase in of_chain]
        if len(phases) == len(set(phases)):
            for nodes, _ in chains[1:]:
                alias.update(zip(nodes, chains[0][0], strict=True))
    for branch in draft.branches:
        branch.from_node, branch.to_node = (alias.get(node, node) for node in branch.ends)
    for device in draft.devices:
        device.node = alias.get(device.node, device.node)
    draft.meters = {(b, alias.get(node, node)): name for (b, node), name in draft.meters.items()}
    draft.ledger.assume(
        "Buses that carry the separate phases of one connection are one node.",
        *(f"{old} is {new}" for old, new in alias.items()),
    )


def _chains(draft: Draft) -> dict[tuple[str, str, int], list[tuple[list[str], frozenset[int]]]]:
    """The bare buses and the phases of each run of partial branches, by its ends and length."""
    at_node = draft.branches_at()
    attached: list[Load | Grid | Generator] = [*draft.loads, *draft.grids, *draft.generators]
    occupied = {item.node for item in attached} | draft.shunt_kvar.keys()
    bare = {
        node
        for node, ways in at_node.items()
        if len(ways) == 2 and node not in occupied and all(len(way.phases) < 3 for way in ways)
    }
    chains = defaultdict(list)
    for start in (node for node in at_node if node not in bare):
        for first in at_node[start]:
            way, node, inner = first, first.beyond(start), []
            while node in bare:
                inner.append(node)
                way = next(other for other in at_node[node] if other is not way)
                node = way.beyond(node)
            if inner and start < node:
                chains[start, node, len(inner)].append((inner, first.phases))
    return chains
