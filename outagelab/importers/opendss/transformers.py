"""Reads transformers, and gives every bus its nominal voltage."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator

from outagelab.importers.draft import Branch, Draft, star_legs, transformer_type
from outagelab.importers.opendss.elements import Element, conductors, element_of, phases_of
from outagelab.importers.opendss.engine import Engine

_SAME_LEVEL = 0.15
"""Two voltages within this share of each other are one voltage level."""


def read_transformers(engine: Engine) -> Iterator[Element]:
    for kind in ("transformer", "autotrans"):
        for name in engine.each(kind):
            yield _transformer(engine, f"{kind}.{name}")


def _transformer(engine: Engine, label: str) -> Element:
    buses, kv = [bus for bus, _ in engine.terminals()], _line_to_line_kv(engine)
    legs: dict[str, list[complex]] = defaultdict(list)
    for bus, leg in zip(buses, _legs_per_unit(engine, len(buses)), strict=True):
        legs[bus].append(leg)
    # The halves of a centre-tapped secondary share a bus and its load.
    ohm_per_kv2 = {
        bus: sum(halves) / len(halves) ** 2 * 1000 / engine.number("kvas")
        for bus, halves in legs.items()
    }
    kv_at = dict(zip(buses, kv, strict=True))
    kind = transformer_type(kv, is_substation=engine.text("sub") == "yes")
    primary, *others = legs
    if len(others) > 1:
        star = f"{label} star"
        branches = [Branch(label, kind, primary, star, ohm=ohm_per_kv2[primary] * kv[0] ** 2)]
        for bus in others:
            ohm, kva = ohm_per_kv2[bus] * kv_at[bus] ** 2, engine.numbers("kvas")[buses.index(bus)]
            branches.append(Branch(f"{label} to {bus}", "connector", star, bus, ohm=ohm))
            branches[-1].rating_kva = kva * engine.number("emerghkva") / engine.number("kvas")
    else:
        secondary = others[0] if others else primary
        ohm = sum(ohm_per_kv2.values()) * kv_at[secondary] ** 2
        branches = [Branch(label, kind, primary, secondary, ohm=ohm)]
    branches[0].phases = phases_of(conductors(engine))
    branches[0].rating_kva = engine.number("emerghkva") or None
    element = element_of(engine, branches)
    element.winding_kv, element.taps = kv, engine.numbers("taps")
    element.tap_range = min(abs(engine.number("maxtap") - engine.number("mintap")) / 2, 0.5)
    return element


def _line_to_line_kv(engine: Engine) -> list[float]:
    """A single-phase winding is rated by the voltage across it, which is often to the neutral."""
    rated = engine.numbers("kvs")
    if engine.api.CktElement.NumPhases() > 1:
        return rated
    connections = re.findall(r"\w+", engine.text("conns"))
    spans_phases = (
        len({1, 2, 3}.intersection(nodes)) == 2 or (connection == "delta" and not nodes)
        for (_, nodes), connection in zip(engine.terminals(), connections, strict=True)
    )
    return [
        kv if spans else kv * math.sqrt(3) for kv, spans in zip(rated, spans_phases, strict=True)
    ]


def _legs_per_unit(engine: Engine, windings: int) -> list[complex]:
    """Each winding's impedance to a star point, on the first winding's kVA."""
    between = engine.numbers("xscarray")  # 1-2, 1-3, ..., then 2-3, ...
    if windings == 2:
        reactances = [between[0] / 2] * 2
    else:
        first = star_legs(between[0], between[1], between[windings - 1])[0].real
        reactances = [first, *(to_first - first for to_first in between[: windings - 1])]
    return [complex(r, x) / 100 for r, x in zip(engine.numbers("%rs"), reactances, strict=True)]


def spread_voltages(draft: Draft, elements: list[Element], bases_kv: list[float]) -> None:
    """Carry `draft.kv` outward from the sources, and set each transformer's ratio."""
    at_bus = defaultdict(list)
    for element in elements:
        for terminal, (_, bus) in enumerate(element.terminals):
            at_bus[bus].append((element, terminal))
    queue = list(draft.kv)
    for bus in queue:
        for element, entered in at_bus[bus]:
            for terminal, (_, far) in enumerate(element.terminals):
                if far not in draft.kv:
                    draft.kv[far] = _kv_beyond(element, entered, terminal, draft.kv[bus], bases_kv)
                    queue.append(far)
    for element in elements:
        if element.winding_kv and element.terminals[0][1] in draft.kv:
            _set_ratios(element, draft.kv)


def _kv_beyond(element: Element, near: int, far: int, kv: float, bases_kv: list[float]) -> float:
    if not element.winding_kv or is_same_level(element.winding_kv[near], element.winding_kv[far]):
        return kv
    rated = element.winding_kv[far]
    nearest = min(bases_kv, key=lambda base: abs(base - rated), default=rated)
    return nearest if is_same_level(nearest, rated) else rated


def is_same_level(one_kv: float, other_kv: float) -> bool:
    return math.isclose(one_kv, other_kv, rel_tol=_SAME_LEVEL)


def _set_ratios(element: Element, kv: dict[str, float]) -> None:
    windings = zip(element.terminals, element.winding_kv, element.taps, strict=True)
    per_unit = {bus: rated * tap / kv[bus] for (_, bus), rated, tap in windings}
    for branch in element.branches:
        kv.setdefault(branch.to_node, kv[branch.from_node])  # a star point
        ratio = per_unit.get(branch.to_node, 1) / per_unit.get(branch.from_node, 1)
        branch.voltage_ratio = round(ratio, 9) if 0.1 <= ratio <= 10 else None
