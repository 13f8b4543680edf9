"""The budget plan: which measures do most for the money."""

from typing import Any

import polars as pl
import streamlit as st

from app.answers import with_costs_if_they_fit
from app.parts import layout, text
from app.parts.controls import CONTROLS
from app.parts.editors import edited, field_label, rows_as_on_screen
from app.parts.glossary import label, term
from app.parts.numbers import counted, quantity
from app.parts.tables import download, table, without_empty_columns
from app.sections.before_after import appraisal_cards, index_cards, verdict
from app.sections.filters import source_words
from app.sections.scenario_editor import open_draft
from app.sections.start import link_to_data
from app.workspace import Workspace, remembered
from outagelab.api.plan import MEASURE_FIELDS, Plan, load_measures, measures_of, plan
from outagelab.api.workbench.downloads import table_bytes
from outagelab.api.workbench.saved import keep_table, kept_table
from outagelab.api.workbench.uploads import Upload, on_disk
from outagelab.charts.planning import benefit_curve_chart

_OBJECTIVES = {"saidi": "SAIDI", "saifi": "SAIFI", "ens": "ENS", "cost": "Cost"}
_ALWAYS_SHOWN = ("measure", "action", "capital_cost", "currency", "select_type", "kind")
_SEARCHES = {
    "exhaustive": "Every possible plan was tried, so this is the best.",
    "greedy_with_exchanges": "It was found step by step, with exchanges: a better one may exist.",
}


def budget_plan(workspace: Workspace) -> None:
    if workspace.network_name is None:
        text.answer("A plan needs a network. Upload yours, or choose a sample network at the left.")
        if not workspace.read_only:
            link_to_data("Upload a network", "Network")
        return
    top, controls, running, below = st.container(), layout.toolbar(), st.container(), st.container()
    measures = _measures(workspace)
    with controls:
        goal, is_pressed = _goal(measures)
    inputs = (workspace.network(), workspace.costs(), measures.rows(), measures.columns, goal)
    if is_pressed:
        with running, text.problems_shown(), rows_as_on_screen("measures"):
            st.session_state["plan"] = (inputs, _search(workspace, measures, goal))
    made_with, (found, unpriced) = st.session_state.get("plan", (None, (None, ())))
    if made_with != inputs:
        with top:
            text.answer("Give a budget or a number of devices, and see where they do most good.")
        return
    with top:
        _headline(found)
    with below:
        _details(workspace, found)
        text.notes(unpriced, found.notes, expanded=found.steps.is_empty())


def _goal(measures: pl.DataFrame) -> tuple[dict[str, Any], bool]:
    currency = next(iter(measures["currency"].drop_nulls()), "")
    style: dict[str, Any] = {"placeholder": "No limit", "persist_state": "session", "width": 180}
    budget = st.number_input(CONTROLS["budget"], 1, 10**12, None, 10_000, key="budget", **style)
    with st.container(width="content"):
        st.text(currency)
    goal = {
        "budget": budget,
        "devices": st.number_input(CONTROLS["devices"], 1, 1000, None, key="devices", **style),
        "objective": layout.one_of("To reduce", _OBJECTIVES, "objective"),
    }
    return goal, st.button("Find the best plan", type="primary")


def _search(
    workspace: Workspace, measures: pl.DataFrame, goal: dict[str, Any]
) -> tuple[Plan, tuple[str, ...]]:
    network, costs = workspace.network(), workspace.costs()
    with layout.progress_bar("Searching") as progress:
        options: dict[str, Any] = goal | {"measures": load_measures(measures), "progress": progress}
        if goal["objective"] == "cost":
            return plan(network, costs=costs, **options), ()
        return with_costs_if_they_fit(plan, costs, network, **options)


def _measures(workspace: Workspace) -> pl.DataFrame:
    text.heading("Measures to choose from")
    text.aside("Each row is a kind of work with its cost for one item or km. Edit them to suit.")
    place, key = st.container(), f"measures {workspace.network_name}"
    with layout.toolbar():
        with st.popover("Upload", icon=":material/upload:"):
            file = st.file_uploader("A table of measures", key=f"{key} file", width=380)
        rows = _uploaded(file) if file else _usual_measures(workspace)
        unused = [f.name for f in MEASURE_FIELDS if f.name not in (*rows.columns, *_ALWAYS_SHOWN)]
        with st.popover("More columns", icon=":material/add:"):
            added = st.multiselect("Columns", unused, None, field_label, width=380)
        dtypes = {field.name: field.dtype for field in MEASURE_FIELDS}
        rows = rows.select(
            (pl.col(name) if name in rows.columns else pl.lit(None)).cast(dtypes[name]).alias(name)
            for name in dict.fromkeys(
                [*_ALWAYS_SHOWN[:2], *_money_first(rows), *_ALWAYS_SHOWN, *added]
            )
        )
        with place:
            rows = edited(rows, MEASURE_FIELDS, f"{key} {hash(tuple(rows.rows()))}")
        if not workspace.read_only and st.button("Save the measures", icon=":material/save:"):
            name = str(workspace.network_name)
            with rows_as_on_screen("measures"):
                keep_table("measures", name, load_measures(rows).to_frame(), db=workspace.db)
            text.finish(f"The measures are saved for the network “{name}”.")
        download("Excel", "measures.xlsx", lambda: table_bytes(rows, "xlsx"), type="tertiary")
    return rows


def _money_first(rows: pl.DataFrame) -> list[str]:
    names = dict.fromkeys(["capital_cost", *rows.columns])
    return sorted(names, key=lambda name: "cost" not in name and name != "currency")


def _uploaded(file: Any) -> pl.DataFrame:
    with on_disk([Upload(file.name, file.getvalue())]) as [path]:
        return load_measures(path).to_frame()


def _usual_measures(workspace: Workspace) -> pl.DataFrame:
    if workspace.network_name in workspace.saved_names("measures"):
        return workspace.ask(kept_table, "measures", workspace.network_name)
    if path := measures_of(workspace.network_as_given()):
        return remembered(load_measures, path).to_frame()
    recloser = {"measure": "recloser", "action": "add_device", "kind": "recloser"}
    return pl.DataFrame(recloser | {"currency": workspace.costs().currency})


def _headline(found: Plan) -> None:
    if found.steps.is_empty():
        text.answer(f"No measure within these limits would reduce {label(found.index)}.")
        return
    money = found.appraisal.currency if found.appraisal else None
    old, new = (
        quantity(found.index, getattr(side, found.index), money)
        for side in (found.before, found.after)
    )
    spend = f" for {quantity('spend', found.spend, found.currency)}" * bool(found.spend)
    text.answer(
        f"{counted(found.steps.height, 'measure')}{spend} would take {label(found.index)} from "
        f"{old} to {new} a year.{verdict(found.appraisal)}"
    )
    index_cards(found.indices, money)


def _details(workspace: Workspace, found: Plan) -> None:
    if found.steps.is_empty():
        return
    layout.chart(benefit_curve_chart(found, unit=workspace.unit), 340)
    money = found.appraisal.currency if found.appraisal else None
    factor, unit = term(found.index).shown(workspace.unit, money)
    steps = found.steps.with_columns(pl.col("value", "benefit", "total_benefit") * factor)
    index, unit = label(found.index), f" ({unit})" * bool(unit)
    words = {"value": "after it", "benefit": "saved", "total_benefit": "saved so far"}
    table(
        without_empty_columns(steps),
        "plan",
        columns=("step", "measure", "item", "feeder", "spend", "total_spend", "benefit", "value"),
        labels={name: f"{index} {word}{unit}" for name, word in words.items()},
        currency=found.currency,
    )
    text.aside(f"In the order in which to build. {_SEARCHES.get(found.search, '')}")
    if found.appraisal and found.appraisal.net_present_value is not None:
        appraisal_cards(found.appraisal)
    with layout.toolbar():
        if st.button("Open the plan as a what-if", icon=":material/compare_arrows:"):
            purpose = f"The plan to reduce {index} on {source_words(workspace, 'network')}."
            open_draft(workspace, found.scenario.to_dict() | {"description": purpose})
            st.switch_page("views/what_if.py")
        download("Download as a scenario", "plan.toml", found.scenario.to_toml)
