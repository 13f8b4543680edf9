"""The one-line diagram, and what the failure of a component on it does."""

from typing import Any

import polars as pl
import streamlit as st

from app.memory import remembered
from app.parts import layout, text
from app.parts.glossary import term
from app.parts.layout import MOST_LISTED
from app.parts.numbers import Card, cards, counted, number
from app.parts.tables import table
from app.sections.network_tables import worst_first
from app.workspace import Workspace
from outagelab.api.assess import Prediction
from outagelab.api.networks import Network
from outagelab.api.workbench.diagram import FailureEffect, draw, has_coordinates, if_it_fails
from outagelab.charts.network import PICK, one_line_chart

_RISKS = {"saidi_hours": "SAIDI", "saifi": "SAIFI", "cost": "Cost", "failures_per_year": "Failures"}
_MOST_IN_ONE_SCHEMATIC = 500
_HINT = "Click a line to make it fail. Drag to move, Shift-scroll to zoom, double-click to reset."


def show(workspace: Workspace, predicted: Prediction, toolbar: Any) -> FailureEffect | None:
    """Gives the failure that the user has picked, if any."""
    network, key = workspace.network(), f"diagram {workspace.network_name}"
    with toolbar:
        feeder, as_map = _view(network, predicted, key)
        risks = {name: word for name, word in _RISKS.items() if name in predicted.components}
        risk = layout.select("Colour by", risks, "risk", width=105)
        component = _component(network, predicted, feeder, key)
    failure = None
    if component is not None:
        with text.problems_shown():
            failure = remembered(if_it_fails, network, component, **workspace.study)
    factor, unit = term(risk).shown(workspace.unit, predicted.currency)
    risks_of = predicted.components.select("id", risk=pl.col(risk) * factor).head(
        network.components.height
    )
    diagram = draw(network, feeder=feeder, as_map=as_map, importance=risks_of["risk"])
    title = f"{_RISKS[risk]} caused ({f'{unit} ' * bool(unit)}a year)"
    title = "Failures a year" if risk == "failures_per_year" else title

    def pick() -> None:
        for point in st.session_state[f"{key} chart"].selection.get(PICK) or ():
            st.session_state[f"{key} component"] = point["id"]

    with st.container(border=True):
        drawn = one_line_chart(diagram, risks_of, title, failure)
        layout.chart(drawn, key=f"{key} chart", on_select=pick, selection_mode=PICK)
    text.aside(" ".join([_HINT, *diagram.notes]))
    if failure:
        _effect(failure)
    return failure


def _view(network: Network, predicted: Prediction, key: str) -> tuple[str | None, bool]:
    feeders = worst_first(predicted.feeders)["id"].drop_nulls().to_list()
    is_mapped = remembered(has_coordinates, network)
    views = {"": "Whole network"} | {name: f"Feeder {name}" for name in feeders}
    fits = is_mapped or len(feeders) < 2 or network.components.height <= _MOST_IN_ONE_SCHEMATIC
    feeder = layout.select("Show", views, f"{key} feeder", index=0 if fits else 1, width=155)
    if not is_mapped:
        return feeder or None, False
    styles = {"map": "Map", "schematic": "Schematic"}
    styles = dict(reversed(styles.items())) if feeder else styles
    return feeder or None, layout.one_of("As", styles, f"{key} style {bool(feeder)}") == "map"


def _component(network: Network, predicted: Prediction, feeder: str | None, key: str) -> str | None:
    rows = worst_first(predicted.components.head(network.components.height))
    ids = (rows.filter(feeder=feeder) if feeder else rows)["id"]
    chosen = st.session_state.get(f"{key} component")
    listed = dict.fromkeys([*ids.head(MOST_LISTED), *([] if chosen is None else [chosen])])
    return st.selectbox(
        "What if this component fails?",
        list(listed),
        None,
        key=f"{key} component",
        placeholder="Riskiest first",
        accept_new_options=rows.height > MOST_LISTED,
        width=205,
    )


def sentence(failure: FailureEffect) -> str:
    if failure.load_points.is_empty():
        return f"If {failure.component} fails, nobody loses supply: other paths carry the load."
    hours = failure.load_points["mean_hours"].sort()
    span = " to ".join(dict.fromkeys(number(hours[end], digits=2) for end in (0, -1)))
    steps = [
        f"{', '.join(devices[:4])}{' and others' * (len(devices) > 4)} {verb}"
        for devices, verb in (
            (failure.trip, "will open"),
            (failure.close, "will close to bring supply back"),
        )
        if devices
    ]
    return (
        f"If {failure.component} fails, {counted(failure.customers_interrupted, 'customer')} can "
        f"expect to lose supply, for {span} hours. {', and '.join(steps)}{'.' * bool(steps)}"
    )


def _effect(failure: FailureEffect) -> None:
    cards(
        [
            Card("Failures", number(failure.failures_per_year, digits=3), "a year"),
            Card("Mean repair", number(failure.repair_hours, digits=3), "h"),
            Card("Customer-hours", number(failure.customer_hours), "per failure"),
            Card("Energy not supplied", number(failure.ens_kwh), "kWh per failure"),
        ]
    )
    if failure.load_points.height:
        table(failure.load_points, "who_loses_supply", labels={"id": "Load point"}, height=7)
