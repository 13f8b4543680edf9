"""The report as one file to download."""

from datetime import date
from typing import Any

import streamlit as st

from app.answers import with_costs_if_they_fit
from app.parts import layout, text
from app.parts.tables import download
from app.workspace import Workspace
from outagelab.api.report import Report, report
from outagelab.api.workbench.headline import Headline


def offer_report(workspace: Workspace, year: Headline | None = None) -> None:
    """On the network and, with a `year` of it, the log.

    It is written on request, where a problem can still be shown as a message.
    """
    box = st.popover("Report", icon=":material/description:", key="report", on_change="rerun")
    if not box.open:
        return
    with box, text.problems_shown():
        options: dict[str, Any] = {}
        if year:
            options = {"with_log": True, "log": workspace.log}
            spans = {"all": "All years", "year": f"{year.last_day.year} only"}
            if layout.one_of("Report on", spans, "report span") == "year":
                options |= {"from_date": year.first_day, "to_date": year.last_day}
        network = [workspace.network()] if workspace.network_name else []
        written, unpriced = workspace.ask(
            _report, date.today(), workspace.costs(), *network, **options
        )
        text.aside("The indices, charts and assumptions in one file. It opens offline and prints.")
        for note in unpriced:
            text.message("warning", note)
        download(
            "Download the report", "reliability_report.html", lambda: written.html, type="primary"
        )


def _report(today: date, *arguments: Any, **options: Any) -> tuple[Report, tuple[str, ...]]:
    """A report bears its date, so yesterday's must not be remembered `today`."""
    return with_costs_if_they_fit(report, *arguments, **options)
