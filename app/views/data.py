"""Data: bring files in, see what is stored, and take it back."""

from functools import partial

from app.parts import layout, text
from app.parts.numbers import counted, day
from app.sections.loaded import loaded_so_far
from app.sections.log_settings import log_settings
from app.sections.start import open_page
from app.sections.templates import offer_templates
from app.sections.upload_log import upload_log
from app.sections.upload_network import upload_network
from app.workspace import Workspace
from outagelab.api.loads import logs


def show(workspace: Workspace) -> None:
    if workspace.log is None:
        text.answer("No log yet. Upload your outage log as it is: its columns are recognised.")
    else:
        log = workspace.ask(logs).filter(name=workspace.log).row(0, named=True)
        days = f" from {day(log['first_day'])} to {day(log['last_day'])}" * bool(log["rows"])
        assets = f"a register of {counted(log['assets'], 'asset')}"
        text.answer(
            f"The log “{log['name']}” has {counted(log['rows'], 'outage row')}{days}, "
            f"and {assets if log['assets'] else 'no asset register'}."
        )
    writing = {
        "Logs and registers": upload_log,
        "Network": upload_network,
        "Settings": log_settings,
    }
    sections = {} if workspace.read_only else writing
    sections |= {"Loaded so far": loaded_so_far, "Templates": offer_templates}
    layout.tabs("data_tab", {name: partial(draw, workspace) for name, draw in sections.items()})


if opened := open_page("What data is there to work from?"):
    show(opened)
