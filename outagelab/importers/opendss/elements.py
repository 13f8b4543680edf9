"""What all of OpenDSS's series elements have in common."""

import math
from dataclasses import dataclass, field

import numpy as np

from outagelab.importers.draft import ALL_PHASES, Branch
from outagelab.importers.opendss.engine import Engine


@dataclass(frozen=True)
class Rates:
    """OpenDSS's values in force. `given` names those that the script set."""

    faultrate: float
    pctperm: float
    repair: float
    length: float  # as written, whatever the unit; 1 for all but lines
    given: frozenset[str]


@dataclass
class Element:
    """A line, transformer or reactor: its branches, and the branch and bus of each terminal."""

    label: str
    branches: list[Branch]
    terminals: list[tuple[Branch, str]]
    rates: Rates
    is_enabled: bool
    open_terminals: list[int]
    is_partly_open: bool
    device_kind: str | None = None  # where the element is itself a switch or a fuse
    code_rates: Rates | None = None
    winding_kv: list[float] = field(default_factory=list)  # line to line
    taps: list[float] = field(default_factory=list)
    tap_range: float = 0.1


def element_of(engine: Engine, branches: list[Branch], length: float = 1.0) -> Element:
    """The active element, made of these branches."""
    circuit_element, buses = engine.api.CktElement, [bus for bus, _ in engine.terminals()]
    phases = range(1, circuit_element.NumPhases() + 1)
    is_open = [[circuit_element.IsOpen(t + 1, p) for p in phases] for t in range(len(buses))]
    return Element(
        branches[0].id,
        branches,
        [(next((b for b in branches if bus in b.ends), branches[0]), bus) for bus in buses],
        rates_of(engine, length),
        engine.is_enabled,
        [terminal for terminal, states in enumerate(is_open) if all(states)],
        any(any(states) and not all(states) for states in is_open),
    )


def rates_of(engine: Engine, length: float) -> Rates:
    names = ("faultrate", "pctperm", "repair")
    faultrate, pctperm, repair = map(engine.number, names)
    return Rates(faultrate, pctperm, repair, length, frozenset(engine.given().keys() & names))


def conductors(engine: Engine) -> list[int]:
    """Where each phase conductor of the first terminal is connected. Above 3 is a neutral."""
    listed, count = engine.terminals()[0][1], engine.api.CktElement.NumPhases()
    return [*listed, *range(len(listed) + 1, count + 1)][:count]


def phases_of(nodes: list[int]) -> frozenset[int]:
    return ALL_PHASES.intersection(nodes) or frozenset(nodes)


def is_shunt(engine: Engine) -> bool:
    """Whether the active reactor or capacitor ends on its own bus, or on a neutral elsewhere."""
    (bus, _), *others = engine.terminals()
    return all(
        other == bus or (bool(nodes) and ALL_PHASES.isdisjoint(nodes)) for other, nodes in others
    )


def positive_sequence(matrix: np.ndarray, nodes: list[int]) -> complex:
    """The mean of the phases' own terms less the mean of their mutual terms."""
    rows = [row for row, node in enumerate(nodes) if node in phases_of(nodes)]
    block, count = matrix[np.ix_(rows, rows)], len(rows)
    mutual = (block.sum() - block.trace()) / (count * (count - 1)) if count > 1 else 0
    return complex(block.trace() / count - mutual)


def admittance_siemens(engine: Engine) -> complex | None:
    """Per phase, of the active reactor or capacitor; None if OpenDSS has not worked it out."""
    flat = np.array(engine.api.CktElement.YPrim(), float)
    size = math.isqrt(len(flat) // 2)
    if not size:
        return None
    return positive_sequence(flat.view(complex).reshape(size, size), conductors(engine))
