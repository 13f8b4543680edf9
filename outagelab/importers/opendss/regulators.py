"""Finds the voltage that each regulator and tap changer holds."""

import math
from contextlib import suppress

from outagelab.errors import InputError
from outagelab.importers.draft import Branch, Draft
from outagelab.importers.opendss.elements import Element
from outagelab.importers.opendss.engine import Engine
from outagelab.importers.opendss.transformers import is_same_level
from outagelab.importers.opendss.vetting import SWITCHING_CLASSES

_PLAUSIBLE_PU = (0.8, 1.2)


def mark_regulators(engine: Engine, draft: Draft, elements: dict[str, Element]) -> None:
    """This solves the circuit, which moves taps and switches capacitors. Read the rest first."""
    for element in elements.values():
        if element.winding_kv and is_same_level(min(element.winding_kv), max(element.winding_kv)):
            element.branches[0].type = "regulator"
    controls = _controls(engine, elements)
    is_solved = bool(controls) and _solve(engine)
    for element, winding, setpoint_kv in controls:
        branch, bus = element.terminals[winding]
        if bus not in draft.kv:
            continue
        # The solved voltage includes line-drop compensation, which the setpoint does not.
        line_to_neutral_kv = draft.kv[bus] / math.sqrt(3)
        solved_kv = _mean_phase_kv(engine, bus) if is_solved else 0
        options = [kv / line_to_neutral_kv for kv in (solved_kv, setpoint_kv)]
        options.append(setpoint_kv / draft.kv[bus])  # a delta bank senses between phases
        held = next((pu for pu in options if _PLAUSIBLE_PU[0] < pu < _PLAUSIBLE_PU[1]), None)
        if bus != branch.to_node:
            _turn_round(branch, draft.kv)
        if held:  # the range lies about the neutral tap, wherever the script left it
            branch.voltage_ratio = round((branch.voltage_ratio or 1) / element.taps[winding], 9)
        branch.regulated_pu, branch.regulation_range = held and round(held, 5), element.tap_range
        text = "In the power flow, a tap changer holds the voltage it gives at the model's load."
        draft.ledger.assume(text, branch.id)


def _controls(engine: Engine, elements: dict[str, Element]) -> list[tuple[Element, int, float]]:
    found = []
    for _ in engine.each("regcontrol"):
        name, winding = engine.text("transformer"), int(engine.number("winding")) - 1
        element = elements.get(f"transformer.{name}") or elements.get(f"autotrans.{name}")
        if engine.is_enabled and element and 0 <= winding < len(element.terminals):
            found.append((element, winding, engine.number("vreg") * engine.number("ptratio") / 1e3))
    return found


def _solve(engine: Engine) -> bool:
    for kind in SWITCHING_CLASSES:
        for _ in engine.each(kind):
            engine.api.CktElement.Enabled(False)
    with suppress(InputError):
        engine.run("set maxiterations=100 maxcontroliter=200")
        engine.run("solve")
        return engine.api.Solution.Converged()
    return False


def _mean_phase_kv(engine: Engine, bus: str) -> float:
    if engine.api.Circuit.SetActiveBus(bus) < 0:
        return 0
    by_node = zip(engine.api.Bus.Nodes(), engine.api.Bus.VMagAngle()[::2], strict=False)
    volts = [magnitude for node, magnitude in by_node if node <= 3]
    return sum(volts) / len(volts) / 1000 if volts else 0


def _turn_round(branch: Branch, kv: dict[str, float]) -> None:
    branch.from_node, branch.to_node = branch.to_node, branch.from_node
    branch.voltage_ratio = 1 / (branch.voltage_ratio or 1)
    if branch.ohm:
        branch.ohm *= (kv[branch.to_node] / kv[branch.from_node]) ** 2
