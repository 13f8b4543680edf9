"""The table of measures that a plan chooses from."""

import polars as pl
import streamlit as st

from app.memory import remembered
from app.parts import layout, text
from app.parts.actions import storing
from app.parts.editors import edited, replace_rows
from app.parts.fields import field_label, named_as_on_screen
from app.parts.tables import download
from app.visit import visit
from app.workspace import Workspace
from outagelab.api.plan import MEASURE_FIELDS, load_measures, measures_of
from outagelab.api.workbench.downloads import table_bytes
from outagelab.api.workbench.saved import keep_table, kept_table
from outagelab.api.workbench.uploads import Upload, on_disk

_ALWAYS_SHOWN = ("measure", "action", "capital_cost", "currency", "select_type", "kind")


def measures_editor(workspace: Workspace) -> pl.DataFrame:
    text.heading("Measures to choose from")
    text.aside("Each row is a kind of work with its cost for one item or km. Edit them to suit.")
    place, name = st.container(), str(workspace.network_name)
    key, rows = f"measures {name}", _usual_measures(workspace)
    with layout.toolbar():
        with st.popover("Upload", icon=":material/upload:"), text.problems_shown():
            _upload(key)
        unused = [f.name for f in MEASURE_FIELDS if f.name not in (*rows.columns, *_ALWAYS_SHOWN)]
        with st.popover("More columns", icon=":material/add:"):
            added = st.multiselect("Columns", unused, None, field_label, width=380)
        with place:
            rows = edited(_with_columns(rows, added), MEASURE_FIELDS, key)
        is_pressed = not workspace.read_only and st.button(
            "Save the measures", icon=":material/save:"
        )
        download("Excel", "measures.xlsx", lambda: table_bytes(rows, "xlsx"), type="tertiary")
    if is_pressed:
        with storing() as after, named_as_on_screen(MEASURE_FIELDS, table="measures"):
            keep_table("measures", name, load_measures(rows).to_frame(), db=workspace.db)
            after.edits.pop(key, None)
            after.done.append(f"The measures are saved for the network “{name}”.")
    return rows


def _with_columns(rows: pl.DataFrame, added: list[str]) -> pl.DataFrame:
    """The money comes first."""
    present = dict.fromkeys(["capital_cost", *rows.columns])
    ordered = sorted(present, key=lambda name: "cost" not in name and name != "currency")
    dtypes = {field.name: field.dtype for field in MEASURE_FIELDS}
    return rows.select(
        (pl.col(name) if name in rows.columns else pl.lit(None)).cast(dtypes[name]).alias(name)
        for name in dict.fromkeys([*_ALWAYS_SHOWN[:2], *ordered, *_ALWAYS_SHOWN, *added])
    )


def _upload(key: str) -> None:
    file = st.file_uploader("A table of measures", key=f"{key} {visit().uploads_done}", width=380)
    if file:
        with on_disk([Upload(file.name, file.getvalue())]) as [path]:
            replace_rows(key, _with_columns(load_measures(path).to_frame(), []))
        visit().uploads_done += 1
        st.rerun()


def _usual_measures(workspace: Workspace) -> pl.DataFrame:
    if workspace.network_name in workspace.saved_names("measures"):
        return workspace.ask(kept_table, "measures", workspace.network_name)
    if path := measures_of(workspace.network_as_given()):
        return remembered(load_measures, path).to_frame()
    recloser = {"measure": "recloser", "action": "add_device", "kind": "recloser"}
    return pl.DataFrame(recloser | {"currency": workspace.costs().currency})
