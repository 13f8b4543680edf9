"""Controls made from the description of a field, and messages that name them as the screen does."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import streamlit as st

from app.parts.glossary import term
from outagelab.errors import InputError, Problem

PRICE_UNITS = {"kwh": "kWh", "kw": "kW", "peak_kw": "kW of peak load", "customer": "customer"}

_YES_NO = {True: "Yes", False: "No"}
# A plain word, such as cost, is a field's name only where it is set off. Quotes hold users' text.
_NAME_IN_PROSE = re.compile(r"(?<!\w)'[^']*'|`(?:select\.)?(\w+)`|(?:select\.)?\b(\w+_\w+)\b")


def field_label(name: str) -> str:
    known = term(name)
    has_unit = known.unit not in ("", "money", "time", "%")
    return f"{known.label} ({known.unit})" if has_unit else known.label


def choice_label(choice: Any) -> str:
    return PRICE_UNITS.get(choice) or choice.replace("_", " ")


def sentence(fixed_words: str) -> str:
    return fixed_words[:1].upper() + fixed_words[1:]


def field_control(field: Any, key: str, names: Sequence[str] | None = None) -> Any:
    """None while it is empty. `names` are the values that a text field can have."""
    label = "Name to give it" if field.name == "id" else field_label(field.name)
    style: dict[str, Any] = {"key": key, "help": sentence(field.description)}
    style["placeholder"] = "Needed" if field.required else "Optional"
    if field.kind == "boolean":
        return st.selectbox(label, list(_YES_NO), None, _YES_NO.__getitem__, **style)
    if field.choices:
        return st.selectbox(label, field.choices, None, choice_label, **style)
    if names is not None:
        return st.selectbox(label, names, None, accept_new_options=True, **style)
    if field.kind == "text":
        return st.text_input(label, **style).strip() or None
    if field.kind == "integer":
        return st.number_input(label, value=field.default, step=1, **style)
    return st.number_input(label, value=field.default, step=0.01, format="%g", **style)


@contextmanager
def named_as_on_screen(
    fields: Iterable[Any], own_labels: Mapping[str, str] | None = None, table: str | None = None
) -> Iterator[None]:
    """Problems name each of the `fields` by its label.

    Those in the `table` count its header as row 1, as in a file. On screen it is not.
    """
    labels = {field.name: field_label(field.name) for field in fields} | dict(own_labels or {})
    try:
        yield
    except InputError as error:
        raise InputError(*(_renamed(p, labels, table) for p in error.problems)) from error


def _renamed(problem: Problem, labels: Mapping[str, str], table: str | None) -> Problem:
    def quoted(found: re.Match[str]) -> str:
        name = found[1] or found[2]
        return f"“{labels[name]}”" if name in labels else found[0]

    names = (name.removeprefix("select.") for name in (problem.field or "").split(", "))
    return replace(
        problem,
        cause=_NAME_IN_PROSE.sub(quoted, problem.cause),
        remedy=_NAME_IN_PROSE.sub(quoted, problem.remedy),
        field=", ".join(f"“{labels[name]}”" if name in labels else name for name in names) or None,
        row=problem.row - 1 if problem.row and table and problem.file == table else problem.row,
    )
