"""The report as one file to download."""

import streamlit as st

from app.answers import with_costs_if_they_fit
from app.parts import text
from app.parts.tables import download
from app.workspace import Workspace
from outagelab.api.report import report


def offer_report(workspace: Workspace, *, with_log: bool) -> None:
    """It is written on request, where a problem can still be shown as a message."""
    box = st.popover("Report", icon=":material/description:", key="report", on_change="rerun")
    if not box.open:
        return
    with box, text.problems_shown():
        network = [workspace.network()] if workspace.network_name else []
        written, unpriced = workspace.ask(
            with_costs_if_they_fit,
            report,
            workspace.costs(),
            *network,
            with_log=with_log,
            log=workspace.log if with_log else None,
        )
        text.aside(
            "One file with the indices, charts and assumptions. It opens offline and prints."
        )
        for note in unpriced:
            text.message("warning", note)
        download(
            "Download the report", "reliability_report.html", lambda: written.html, type="primary"
        )
