"""Building a scenario: open one, add and remove changes, save and download it."""

import re
from typing import Any

import streamlit as st

from app.parts import layout, text
from app.parts.controls import CONTROLS
from app.parts.tables import download
from app.sections.change_form import change_form, describe
from app.workspace import Workspace
from outagelab.api.scenarios import (
    Scenario,
    apply_scenario,
    load_scenario,
    scenario_from_toml,
    scenarios_of,
)
from outagelab.api.workbench.saved import keep_scenario, kept_scenario
from outagelab.api.workbench.uploads import Upload, on_disk

_MOST_CHANGES_LISTED = 40


def draft(workspace: Workspace) -> dict[str, Any]:
    """The document of the scenario in hand. Each network has its own."""
    return st.session_state.setdefault(f"draft {workspace.network_name}", {"name": "My scenario"})


def open_draft(workspace: Workspace, document: dict[str, Any]) -> None:
    """Controls carry the number of the edit in their keys, so that they start afresh."""
    st.session_state[f"draft {workspace.network_name}"] = document
    st.session_state["edits"] = st.session_state.get("edits", 0) + 1


def scenario_editor(workspace: Workspace) -> Scenario | None:
    """The scenario, if it has any change."""
    key = f"edit {st.session_state.get('edits', 0)} {workspace.network_name}"
    document = draft(workspace)
    with layout.toolbar():
        name = st.text_input("Scenario", document["name"], 100, key=f"{key} name", width=280)
        document["name"] = name.strip() or "My scenario"
        with st.popover("Open", icon=":material/folder_open:", key=f"{key} open"):
            _open(workspace, key)
        with st.popover("Settings", icon=":material/tune:"):
            _settings(workspace, document, key)
        files = st.container(horizontal=True, width="content")
    if document.get("description"):
        text.aside(document["description"])
    _changes(workspace, document, key)
    with st.container(border=True), text.problems_shown():
        if change := change_form(workspace.network(), key):
            longer = load_scenario(document | {"change": [*document.get("change", []), change]})
            apply_scenario(workspace.network(), longer)
            _switch_to(workspace, longer.to_dict())
    if not document.get("change"):
        return None
    scenario = load_scenario(document)
    with files:
        _keep(workspace, scenario)
    return scenario


def _switch_to(workspace: Workspace, document: dict[str, Any]) -> None:
    open_draft(workspace, document)
    st.rerun()


def _open(workspace: Workspace, key: str) -> None:
    beside = scenarios_of(workspace.network_as_given())
    choices = {f"Saved: {name}": name for name in workspace.saved_names("scenario")}
    choices |= {f"Example: {name}": path for name, path in beside.items()}  # type: ignore[misc]
    picked = st.selectbox(
        "A saved scenario or an example", list(choices), None, key=f"{key} pick", width=380
    )
    file = st.file_uploader("Or a scenario file", "toml", key=f"{key} file", width=380)
    if st.button("Start a new one"):
        _switch_to(workspace, {"name": "My scenario"})
    with text.problems_shown():
        if file is not None:
            with on_disk([Upload(file.name, file.getvalue())]) as [path]:
                scenario = load_scenario(path)
        elif picked is None:
            return
        elif isinstance(source := choices[picked], str):
            scenario = scenario_from_toml(workspace.ask(kept_scenario, source), source)
        else:
            scenario = load_scenario(source)
        _switch_to(workspace, scenario.to_dict())


def _settings(workspace: Workspace, document: dict[str, Any], key: str) -> None:
    study, rate = dict(document.get("study") or {}), document.get("discount_rate")
    study["horizon_years"] = st.number_input(
        CONTROLS["horizon-years"],
        1,
        200,
        study.get("horizon_years"),
        placeholder="1",
        key=f"{key} horizon",
        help="Results are means over so many years. It matters where equipment ages.",
    )
    study["power_flow"] = (
        st.toggle(
            CONTROLS["power-flow"],
            bool(study.get("power_flow")),
            key=f"{key} power flow",
            help="Load that would break a voltage or thermal limit then waits for the repair. "
            "The network needs impedances and ratings.",
        )
        or None
    )
    usual = document.get("currency") or workspace.costs().currency
    currency = st.text_input("Currency of the changes' costs", usual, 20, key=f"{key} currency")
    percent = st.number_input(
        f"{CONTROLS['discount-rate']} (%)",
        0.0,
        50.0,
        None if rate is None else rate * 100.0,
        0.5,
        "%g",
        key=f"{key} rate",
        placeholder="The usual, as the result says",
    )
    document["life_years"] = st.number_input(
        CONTROLS["life-years"],
        1,
        200,
        document.get("life_years"),
        key=f"{key} life",
        placeholder="The usual, as the result says",
    )
    document["currency"] = currency.strip() or usual
    document["discount_rate"] = None if percent is None else round(percent / 100, 10)
    document["study"] = {name: value for name, value in study.items() if value is not None}


def _changes(workspace: Workspace, document: dict[str, Any], key: str) -> None:
    changes = document.get("change", [])
    for position, change in enumerate(changes[:_MOST_CHANGES_LISTED]):
        what, details = describe(change)
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            text.message("info", f"{position + 1}. {what}", details)
            if st.button(
                "Remove", f"{key} remove {position}", type="tertiary", icon=":material/close:"
            ):
                others = changes[:position] + changes[position + 1 :]
                _switch_to(workspace, document | {"change": others})
    if len(changes) > _MOST_CHANGES_LISTED:
        text.aside(f"And {len(changes) - _MOST_CHANGES_LISTED:,} more, which the download lists.")


def _keep(workspace: Workspace, scenario: Scenario) -> None:
    download("Download", f"{re.sub(r'[^A-Za-z0-9_-]+', '_', scenario.name)}.toml", scenario.to_toml)
    if workspace.read_only:
        return
    is_taken = scenario.name in workspace.saved_names("scenario")
    if st.button("Save over the old one" if is_taken else "Save", icon=":material/save:"):
        keep_scenario(scenario.name, scenario.to_toml(), db=workspace.db)
        text.finish(f"The scenario “{scenario.name}” is saved. Open brings it back.")
