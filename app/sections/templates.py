"""Workbooks to fill in, and what their columns mean."""

from app.memory import remembered
from app.parts import layout, text
from app.parts.tables import download, table
from app.workspace import Workspace
from outagelab.api.workbench.downloads import templates

_NAMES = {
    "outages": "Outage log",
    "assets": "Asset register",
    "customers": "Customers served",
    "network": "Network",
    "costs": "Cost table",
}


def offer_templates(workspace: Workspace) -> None:
    text.aside(
        "A log, a register or customer counts need no template: your own headers are recognised. "
        "If you use one, replace its example rows."
    )
    with layout.toolbar():
        kind = layout.one_of("Template", _NAMES, "template")
        template = remembered(templates)[kind]
        download(
            "Download the workbook", f"{kind}_template.xlsx", template.workbook, type="primary"
        )
    table(template.guide, f"{kind}_columns", height=14)
