"""What-if: build a scenario, run it, and see before and after."""

from typing import Any

import streamlit as st

from app.answers import with_costs_if_they_fit
from app.parts import layout, text
from app.sections import before_after
from app.sections.filters import source_words
from app.sections.scenario_editor import scenario_editor
from app.sections.start import offer_a_start
from app.workspace import Workspace, current
from outagelab.api.compare import compare
from outagelab.api.scenarios import Scenario

_USUAL_YEARS = 2000


def show() -> None:
    workspace = current()
    text.title("What would a change achieve?")
    if workspace.network_name is None:
        lack = "A what-if needs a network. Upload yours, or choose a sample network at the left."
        offer_a_start(workspace, lack, "Network")
        return
    top = st.container()
    scenario = scenario_editor(workspace)
    result = None
    if scenario:
        with text.problems_shown():
            result = _result(workspace, scenario)
    with top:
        if result:
            before_after.headline(result["exact"])
        else:
            step = (
                "Press Run to see what it does to"
                if scenario
                else "Add changes, or open an example, for"
            )
            text.answer(f"{step} {source_words(workspace, 'network')}.")
    if result:
        before_after.details(result["exact"], result["simulated"])
        text.notes(result["notes"])


def _result(workspace: Workspace, scenario: Scenario) -> dict[str, Any] | None:
    """The last run, as long as all that it rests on is the same."""
    with layout.toolbar():
        is_pressed = st.button("Run", type="primary", icon=":material/play_arrow:", width=120)
        years = st.number_input(
            "Years to simulate",
            0,
            1_000_000,
            _USUAL_YEARS,
            1000,
            key="what-if years",
            persist_state="session",
            width=170,
            help="The means are exact. Simulated years show how much single years vary; "
            "with 0 there are none.",
        )
    inputs = (workspace.network(), workspace.costs(), scenario.to_toml(), years)
    if is_pressed:
        st.session_state["what-if"] = (inputs, _run(workspace, scenario, years))
    ran_with, result = st.session_state.get("what-if", (None, None))
    return result if ran_with == inputs else None


def _run(workspace: Workspace, scenario: Scenario, years: int) -> dict[str, Any]:
    network, costs, simulated = workspace.network(), workspace.costs(), None
    with layout.progress_bar("Running") as progress:
        exact, unpriced = with_costs_if_they_fit(compare, costs, network, scenario)
        if years:
            simulated = compare(
                network, scenario, years=years, costs=None if unpriced else costs, progress=progress
            )
    notes = (*unpriced, *exact.notes, *(simulated.notes if simulated else ()))
    return {"exact": exact, "simulated": simulated, "notes": notes}


show()
