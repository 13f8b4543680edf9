"""Choosing what a prediction is about: a scenario of the network, and the study's settings."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from app.parts import layout, text
from app.parts.controls import CONTROLS, INCLUDED
from app.workspace import Workspace
from outagelab.api.scenarios import Scenario, load_scenario, scenarios_of
from outagelab.api.workbench.saved import kept_scenario

_LIMITS = {"min_voltage_pu": (0.5, 1.0), "max_voltage_pu": (1.0, 1.5), "max_loading": (0.1, 10.0)}
_USUAL = {
    "planned": "include",
    "load_curves": False,
    "power_flow": False,
    "power_flow_load": "peak",
}


def stored_scenarios(workspace: Workspace) -> dict[str, Callable[[], Scenario]]:
    """How to open each saved scenario and each example of the network, by its entry in a list."""
    saved: dict[str, Callable[[], Scenario]] = {
        f"Saved: {name}": partial(workspace.ask, kept_scenario, name)
        for name in workspace.saved_names("scenario")
    }
    examples = scenarios_of(workspace.network_as_given())
    return saved | {f"Example: {name}": partial(load_scenario, at) for name, at in examples.items()}


def choose_study(workspace: Workspace) -> Workspace:
    """Two controls for a toolbar. Each network keeps its own, from page to page."""
    stored = stored_scenarios(workspace)
    entries = {"": "The network as it is"} | {entry: entry for entry in stored}
    picked = layout.select("Scenario", entries, f"scenario {workspace.network_name}", width=210)
    scenario = stored[picked]() if picked else None
    own = dict(scenario.study) if scenario else {}
    key = f"study {workspace.network_name} {picked} {own}"
    with st.popover("Settings", icon=":material/tune:"):
        st.session_state[key] = study = study_settings(st.session_state.get(key, own), key)
    return replace(workspace, scenario=scenario, study=study)


def say_study(study: Mapping[str, Any]) -> None:
    """The settings sit in a closed box, so the page must say that they apply."""
    words = {True: "yes", "exclude": "left out"}
    parts = [
        f"{_label(name)}: {value if type(value) in (int, float) else words.get(value, value)}"
        for name, value in study.items()
    ]
    if parts:
        text.aside(f"Settings in force. {'. '.join(parts)}.")


def study_settings(given: Mapping[str, Any], key: str) -> dict[str, Any]:
    """The settings that differ from the usual ones, starting from those `given`."""
    study: dict[str, Any] = _USUAL | dict(given)

    def ask(control: Callable[..., Any], name: str, *arguments: Any, **style: Any) -> None:
        study[name] = control(_label(name), *arguments, key=f"{key} {name}", **style)

    def number(name: str, least: float, most: float, **style: Any) -> None:
        limits = (study.get(name), least, most)
        study[name] = layout.optional_number(_label(name), f"{key} {name}", *limits, **style)

    def pick(name: str, words: dict[str, str]) -> None:
        start = list(words).index(study.get(name) or next(iter(words)))
        ask(st.selectbox, name, list(words), start, words.__getitem__)

    hint = "Results are means over so many years. It matters where equipment ages."
    number("horizon_years", 1, 200, placeholder="1", help=hint)
    number("momentary_minutes", 0.0, 1440.0, placeholder="Every lasting fault is sustained")
    pick("planned", INCLUDED)
    hint = "The most faults that the exact figures let coincide on closed loops."
    number("cut_set_order", 1, 3, placeholder="2", help=hint)
    hint = "Simulated years take each sector's load at the hour of the outage. Means stay the same."
    ask(st.toggle, "load_curves", study["load_curves"], help=hint)
    hint = "Load that would break a limit then waits for the repair. It needs impedances."
    ask(st.toggle, "power_flow", study["power_flow"], help=hint)
    if study["power_flow"]:
        pick("power_flow_load", {"peak": "Peak", "average": "Average"})
        for name, (least, most) in _LIMITS.items():
            number(name, least, most, placeholder="The usual")
    else:
        study |= dict.fromkeys(["power_flow_load", *_LIMITS])
    return {name: v for name, v in study.items() if v is not None and v != _USUAL.get(name)}


def _label(name: str) -> str:
    return CONTROLS.get(name.replace("_", "-"), name)
