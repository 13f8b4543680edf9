"""What is stored: the loads with their rejected rows, and the saved inputs."""

import polars as pl
import streamlit as st

from app.parts import layout, text
from app.parts.tables import table
from app.sections.upload_log import KINDS
from app.workspace import Workspace
from outagelab.api.loads import loads, rejected_rows, undo
from outagelab.api.workbench.saved import discard, saved_inputs


def loaded_so_far(workspace: Workspace) -> None:
    inputs = workspace.ask(saved_inputs)
    if workspace.log is None and inputs.is_empty():
        text.aside("Nothing has been loaded yet.")
    if workspace.log is not None:
        _loads(workspace)
        _rejected(workspace)
    if inputs.height:
        _saved(workspace, inputs)


def _loads(workspace: Workspace) -> None:
    stored = workspace.ask_log(loads).loads
    named = stored.drop("log").with_columns(pl.col("kind").replace(KINDS))
    counts = {
        f"rows_{what}": what.replace("_", " ").capitalize()
        for what in ("read", "accepted", "rejected", "already_stored")
    }
    table(named, "loads", labels=counts)
    if workspace.read_only:
        return
    newest_first = stored.select("load_id", "file").reverse().rows()
    with layout.toolbar():
        names = {load: f"Load {load}: {file}" for load, file in newest_first}
        load = st.selectbox("Undo a load", list(names), format_func=names.__getitem__, width=420)
        with st.popover("Undo", icon=":material/undo:", key=f"undo {workspace.revision}"):
            text.aside(f"{names.get(load)}. Its rows leave the log; your file is not touched.")
            if st.button("Yes, undo this load", type="primary"):
                done = undo(load, db=workspace.db)
                text.finish(f"Undone: {names[load]}.", *done.notes)


def _rejected(workspace: Workspace) -> None:
    rows = workspace.ask_log(rejected_rows)
    if rows.height:
        text.heading("Rejected rows")
        text.aside("They are in no total. Download them, mend the cells and upload that file.")
        table(rows, "rejected_rows", as_given=True, height=6)


def _saved(workspace: Workspace, inputs: pl.DataFrame) -> None:
    text.heading("Saved networks, scenarios and tables")
    table(inputs.drop("stamp"), "saved")
    if workspace.read_only:
        return
    with layout.toolbar():
        names = {
            f"{kind}: {name}": (kind, name) for kind, name in inputs.select("kind", "name").rows()
        }
        chosen = st.selectbox("Delete one", list(names), width=420)
        with st.popover("Delete", icon=":material/delete:", key=f"delete {workspace.revision}"):
            text.aside(f"{chosen}. This cannot be undone.")
            if st.button("Yes, delete it", type="primary"):
                discard(*names[chosen], db=workspace.db)
                text.finish(f"Deleted {chosen}.")
