"""Network: where the risk lies, and who loses supply when a component fails."""

from functools import partial
from typing import Any

import polars as pl
import streamlit as st

from app import answers
from app.parts import layout, text
from app.parts.glossary import term
from app.parts.numbers import Card, cards, counted, number, quantity
from app.parts.tables import download, table, without_empty_columns
from app.sections.filters import source_words
from app.sections.start import offer_a_start
from app.workspace import Workspace, current, remembered
from outagelab.api.assess import Prediction
from outagelab.api.networks import Network
from outagelab.api.workbench.diagram import FailureEffect, draw, has_coordinates, if_it_fails
from outagelab.api.workbench.downloads import network_workbook
from outagelab.charts.network import PICK, one_line_chart

_RISKS = {"saidi_hours": "SAIDI", "saifi": "SAIFI", "cost": "Cost", "failures_per_year": "Failures"}
_MOST_IN_ONE_SCHEMATIC = 500
_MOST_LISTED = 5000
_HINT = "Click a line to make it fail. Drag to move, Shift-scroll to zoom, double-click to reset."


def show() -> None:
    workspace = current()
    text.title("Where is the risk, and who loses supply?")
    if workspace.network_name is None:
        lack = "No network is chosen. Upload yours, or choose a sample network at the left."
        offer_a_start(workspace, lack, "Network")
        return
    predicted, unpriced = answers.prediction(workspace)
    top = st.container()
    failure = _diagram(workspace, predicted)
    with top:
        text.answer(_effect_sentence(failure) if failure else _sentence(workspace, predicted))
    if failure:
        _effect(failure)
    text.heading("What each part can expect in a year")
    layout.tabs("network_tab", _tables(workspace, predicted))
    text.notes(predicted.notes, unpriced)


def _sentence(workspace: Workspace, predicted: Prediction) -> str:
    system, worst = predicted.system, _worst_first(predicted.feeders)
    feeder = f"Feeder {worst['id'][0]} is the worst. " * (worst.height > 1)
    saifi, saidi = number(system.saifi, digits=3), quantity("saidi_hours", system.saidi_hours)
    return (
        f"{feeder}On {source_words(workspace, 'network')}, the average customer can expect "
        f"{saifi} interruptions and {saidi} without supply a year."
    )


def _worst_first(rows: pl.DataFrame, by: str = "saidi_hours") -> pl.DataFrame:
    return rows.sort(by, descending=True, nulls_last=True, maintain_order=True)


def _diagram(workspace: Workspace, predicted: Prediction) -> FailureEffect | None:
    network, key = workspace.network(), f"diagram {workspace.network_name}"
    with layout.toolbar():
        feeder, as_map = _view(network, predicted, key)
        risks = {name: word for name, word in _RISKS.items() if name in predicted.components}
        risk = layout.select("Colour by", risks, "risk", width=120)
        component = _component(network, predicted, feeder, key)
    failure = None
    if component is not None:
        with text.problems_shown():
            failure = remembered(if_it_fails, network, component)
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
    return failure


def _view(network: Network, predicted: Prediction, key: str) -> tuple[str | None, bool]:
    feeders = _worst_first(predicted.feeders)["id"].drop_nulls().to_list()
    is_mapped = remembered(has_coordinates, network)
    views = {"": "Whole network"} | {name: f"Feeder {name}" for name in feeders}
    fits = is_mapped or len(feeders) < 2 or network.components.height <= _MOST_IN_ONE_SCHEMATIC
    feeder = layout.select("Show", views, f"{key} feeder", index=0 if fits else 1, width=170)
    if not is_mapped:
        return feeder or None, False
    styles = {"map": "Map", "schematic": "Schematic"}
    styles = dict(reversed(styles.items())) if feeder else styles
    return feeder or None, layout.one_of("As", styles, f"{key} style {bool(feeder)}") == "map"


def _component(network: Network, predicted: Prediction, feeder: str | None, key: str) -> str | None:
    rows = _worst_first(predicted.components.head(network.components.height))
    ids = (rows.filter(feeder=feeder) if feeder else rows)["id"]
    chosen = st.session_state.get(f"{key} component")
    listed = dict.fromkeys([*ids.head(_MOST_LISTED), *([] if chosen is None else [chosen])])
    return st.selectbox(
        "What if this component fails?",
        list(listed),
        None,
        key=f"{key} component",
        placeholder="Pick one; riskiest first",
        accept_new_options=rows.height > _MOST_LISTED,
        width=250,
    )


def _effect_sentence(failure: FailureEffect) -> str:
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


def _tables(workspace: Workspace, predicted: Prediction) -> dict[str, Any]:
    def listed(rows: pl.DataFrame, name: str, what: str) -> None:
        rows = without_empty_columns(rows)
        shown = [column for column in rows.columns if column not in ("aens_kwh", "mean_up_years")]
        table(rows, name, columns=shown, labels={"id": what}, currency=predicted.currency)

    loads = _worst_first(predicted.load_points, "outage_hours_per_year")
    tables: dict[str, Any] = {
        "Feeders": partial(listed, _worst_first(predicted.feeders), "feeders", "Feeder"),
        "Load points": partial(listed, loads, "load_points", "Load point"),
        "Components": partial(
            listed, _worst_first(predicted.components), "components", "Component"
        ),
        "Causes": partial(listed, _worst_first(predicted.causes), "causes", "Cause"),
    }
    if predicted.limited_transfers.height:
        limited = predicted.limited_transfers
        tables["Limited transfers"] = partial(listed, limited, "limited_transfers", "Tie or source")
    if predicted.parameter_sources is not None:
        tables["Fitted or given"] = partial(listed, predicted.parameter_sources, "parameters", "")
    return tables | {"The network's tables": partial(_own_tables, workspace.network_as_given())}


def _own_tables(network: Network) -> None:
    filled = {
        name: name.replace("_", " ").capitalize()
        for name, rows in network.tables.items()
        if rows.height
    }
    with layout.toolbar():
        name = layout.one_of("Table", filled, "own table")
        download(
            "Whole network, to edit in Excel", "network.xlsx", lambda: network_workbook(network)
        )
    rows = without_empty_columns(network.tables[name]).drop("source_row", strict=False)
    table(rows, name, as_given=True)


show()
