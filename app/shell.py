"""The frame around every page: the menu, the sidebar's choices, and messages for bad input."""

import logging
import os
from pathlib import Path

import streamlit as st

from app.parts import text
from app.sections.sidebar import choose_workspace
from app.workspace import Workspace
from outagelab.api.workbench.saved import revision
from outagelab.errors import InputError

OUR_FAULT = (
    "outagelab has failed on this page, through no fault of yours. What you stored is safe. "
    "The window where the dashboard was started shows the details."
)

_FOLDER = Path(__file__).resolve().parent
_PAGES = {
    "overview": ("Overview", "speed"),
    "data": ("Data", "upload_file"),
    "history": ("History", "history"),
    "priorities": ("Priorities", "sort"),
    "lifetimes": ("Lifetimes", "hourglass_bottom"),
    "network": ("Network", "account_tree"),
    "what_if": ("What-if", "compare_arrows"),
    "cost": ("Cost", "payments"),
}


def run() -> None:
    st.set_page_config(
        page_icon=str(_FOLDER / "icon.svg"), layout="wide", initial_sidebar_state=235
    )
    if not (db := os.environ.get("OUTAGELAB_DASHBOARD_DB")):
        # Streamlit on its own would listen on every address, with no password.
        st.text("Start the dashboard with the command: outagelab dashboard")
        return
    st.html(_FOLDER / "style.css")
    st.logo(str(_FOLDER / "logo.svg"), size="large", icon_image=str(_FOLDER / "icon.svg"))
    page = st.navigation(
        [
            st.Page(f"views/{name}.py", title=title, icon=f":material/{icon}:")
            for name, (title, icon) in _PAGES.items()
        ]
    )
    st.set_page_config(page_title=f"{page.title} · outagelab")
    try:
        read_only = bool(os.environ.get("OUTAGELAB_DASHBOARD_READ_ONLY"))
        unchosen = Workspace(db, read_only, revision(db=db))
        with st.sidebar:
            st.session_state["workspace"] = choose_workspace(unchosen)
        page.run()
    except InputError as error:
        text.show_problems(error)
    except Exception:
        logging.getLogger(__name__).exception("The page %s failed", page.title)
        text.message("problem", OUR_FAULT)
