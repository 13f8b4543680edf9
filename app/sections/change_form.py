"""The form that describes one change to a network. Its controls follow from the action's fields."""

from collections.abc import Callable, Sequence
from typing import Any

import polars as pl
import streamlit as st

from app.parts import text
from app.parts.fields import field_control, field_label, sentence
from app.parts.layout import MOST_LISTED
from outagelab.api.networks import Network, feeder_names
from outagelab.api.scenarios import ACTIONS, COST_FIELDS

_COMMONEST = ("add_device", "automate_device", "change_type", "scale_rate", "keep_spares", "renew")
_IN_A_ROW = 4
_SHOWN_AT_ONCE = 8


def change_form(network: Network, currency: str, key: str) -> dict[str, Any] | None:
    """The change, as a scenario's document has it, once the user adds it."""
    name = st.selectbox(
        "Add a change",
        list(dict.fromkeys([*_COMMONEST, *ACTIONS])),
        None,
        lambda name: ACTIONS[name].description,
        key=f"{key} action",
        placeholder="Choose what to change",
    )
    if name is None:
        return None
    action, key = ACTIONS[name], f"{key} {name}"

    def selector(field: Any) -> Any:
        return _selector(network, action.target, field, f"{key} select {field.name}")

    def value(field: Any) -> Any:
        names = None if name == "add_type" else _known_values(network, field.name)
        return field_control(field, f"{key} {field.name}", names)

    with st.form(key, border=False, enter_to_submit=False):
        if action.selectors:
            text.aside(f"Which {action.target.replace('_', ' ')}? With nothing filled in, all.")  # type: ignore[union-attr]
        change = {"action": name, "select": _grid(action.selectors, selector, 5) or None}
        if action.fields:
            text.aside("The change itself")
        change |= _grid(action.fields[:_SHOWN_AT_ONCE], value)
        if further := action.fields[_SHOWN_AT_ONCE:]:
            with st.expander("Further values", type="compact"):
                change |= _grid(further, value)
        with st.expander("What it costs, to see whether it pays", type="compact"):
            text.aside(f"In {currency}. The scenario's Settings can change that.")
            change |= _grid(COST_FIELDS, value, 3)
        return change if st.form_submit_button("Add this change", icon=":material/add:") else None


def fields_of(change: dict[str, Any]) -> tuple[Any, ...]:
    action = ACTIONS[change["action"]]
    return (*action.selectors, *action.fields, *COST_FIELDS)


def describe(change: dict[str, Any]) -> tuple[str, str]:
    """What the change does, and its details."""

    def listed(values: dict[str, Any]) -> list[str]:
        return [f"{field_label(name)}: {_words(value)}" for name, value in values.items()]

    action = ACTIONS[change["action"]]
    everything = [f"All {action.target.replace('_', ' ')}"] if action.target else []
    which = listed(change.get("select") or {}) or everything
    values = {name: v for name, v in change.items() if name not in ("action", "select")}
    return action.description, "  ·  ".join([*which, *listed(values)])


def _words(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(value[:12]) + f" and {len(value) - 12:,} more" * (len(value) > 12)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else f"{value:,.10g}"


def _grid(
    fields: Sequence[Any], control: Callable[[Any], Any], across: int = _IN_A_ROW
) -> dict[str, Any]:
    values = {}
    for start in range(0, len(fields), across):
        for cell, field in zip(st.columns(across), fields[start : start + across], strict=False):
            with cell:
                values[field.name] = control(field)
    return {name: value for name, value in values.items() if value is not None}


def _selector(network: Network, target: str | None, field: Any, key: str) -> Any:
    if field.kind != "text":
        return field_control(field, key)
    own = network.tables[target or "components"]
    names = field.choices or _known_values(network, field.name) or _distinct(own[field.name])
    chosen = st.multiselect(
        field_label(field.name),
        names,
        key=key,
        help=sentence(field.description),
        placeholder="Any",
        select_all=False,
        accept_new_options=not field.choices,
    )
    return chosen or None


def _known_values(network: Network, name: str) -> list[str] | None:
    components = network.components
    if name in ("type", "to"):
        return _distinct(components["type"], network.types["type"])
    if name in ("node", "from_node", "to_node"):
        return _distinct(components["from_node"], components["to_node"])
    if name == "feeder":
        return feeder_names(network)
    if name == "cause":
        return ["equipment", *_distinct(network.failure_modes["cause"])]
    return _distinct(components["id"]) if name == "component" else None


def _distinct(*columns: pl.Series) -> list[str]:
    """A longer list would slow the browser; what is not in it can be typed."""
    return pl.concat(columns).drop_nulls().unique().sort().head(MOST_LISTED).to_list()
