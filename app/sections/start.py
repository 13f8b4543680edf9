"""How a page opens, and what it shows while it has nothing to work on."""

from typing import Literal

import streamlit as st

from app.parts import text
from app.parts.actions import storing
from app.sections.sidebar import usual_choices
from app.workspace import Workspace, current
from outagelab.api.sample_utility import SAMPLE_LOG, load_sample_utility

_LOGS_TAB = "Logs and registers"
_LACKS = {
    "network": "This page needs a network. Upload yours, or choose a sample network at the left.",
    "either": "This page needs an outage log or a network. Load one.",
}


def open_page(
    fixed_words: str, needs: Literal["network", "either"] | None = None
) -> Workspace | None:
    """Draw the page's question. If what it `needs` is missing, offer a start and give None."""
    workspace = current()
    text.title(fixed_words)
    if needs is None or workspace.network_name or (needs == "either" and workspace.log):
        return workspace
    offer_a_start(workspace, _LACKS[needs], "Network" if needs == "network" else _LOGS_TAB)
    return None


def offer_a_start(workspace: Workspace, lack: str, tab: str = _LOGS_TAB) -> None:
    """`tab` is the one of the Data page that mends the `lack`."""
    text.answer(lack)
    if workspace.read_only:
        text.message("info", "This dashboard is read-only, so nothing can be loaded here.")
        return
    own, sample = st.columns(2, border=True)
    with own:
        text.heading("Use your own data")
        st.write(
            "Upload your files as they are, from Excel or your outage system. You check how they "
            "are read before anything is stored, and you can undo it."
        )
        link_to_data("Upload a file", tab, primary=True)
    with sample:
        text.heading("Or look around first")
        st.write(
            "The sample utility is simulated: ten feeders and ten years of outages, with an asset "
            "register and a network. It stays apart from your own data."
        )
        if st.button("Load the sample utility", icon=":material/science:"):
            choices = {"log": SAMPLE_LOG, **usual_choices(workspace, SAMPLE_LOG)}
            with storing("Loading the sample and fitting its lifetimes") as after:
                load_sample_utility(db=workspace.db)
                after.choices |= choices


def link_to_data(fixed_words: str, tab: str, *, primary: bool = False) -> None:
    style = "primary" if primary else "secondary"
    if st.button(fixed_words, type=style, icon=":material/upload_file:"):  # type: ignore[arg-type]
        st.session_state["data_tab"] = tab
        st.switch_page("views/data.py")
