"""Lifetimes: how the equipment ages, what to expect of it, and whether that would have held."""

from functools import partial

import streamlit as st

from app.parts import layout, text
from app.parts.numbers import counted, number
from app.sections import fitted, outlook
from app.sections.fit_choices import fit_choices, fit_to_show, run_fit
from app.sections.start import link_to_data, offer_a_start
from app.workspace import Workspace, choose, current
from outagelab.api.lifetimes import Fit


def show() -> None:
    workspace = current()
    text.title("How fast is the equipment ageing?")
    if workspace.log is None:
        lack = "Lifetimes are fitted to an outage log and an asset register. Load those first."
        offer_a_start(workspace, lack)
        return
    fit, is_stored = fit_to_show(workspace)
    if fit is None or fit.stale:
        text.answer(
            "The log has changed since the last fit, so that fit is no longer shown or used."
            if fit
            else "This log has not been fitted yet. A fit finds failure rates and repair times "
            "and, with an asset register, how failures grow with age."
        )
        if st.button("Fit again" if fit else "Fit the lifetimes", type="primary"):
            run_fit(workspace, vars(fit.settings) if fit else {})
        with st.expander("Choices"):
            fit_choices(workspace, fit)
        return
    text.answer(_sentence(fit))
    if is_stored:
        _next_step(workspace, fit)
    else:
        text.aside("This fit cannot be stored here, so no forecast or prediction uses it.")
    sections = {"Curves" if fit.has_register else "Trends": partial(fitted.curves, fit)}
    sections["All types"] = partial(fitted.all_groups, fit)
    if fit.has_register and is_stored:
        sections["Forecast"] = partial(outlook.forecast_section, workspace)
        sections["Backtest"] = partial(outlook.backtest_section, workspace)
    sections["Choices"] = partial(fit_choices, workspace, fit)
    layout.tabs("lifetimes_tab", sections)
    text.notes(fit.notes)


def _sentence(fit: Fit) -> str:
    if not fit.has_register:
        return (
            f"Failures are counted for {counted(len(fit.groups), 'type')}, with trends and repair "
            "times. Lifetimes need an asset register, and its asset numbers in the log."
        )
    ageing = [group for group in fit.groups if group.chosen not in (None, "constant")]
    if not ageing:
        return "No type shows a failure rate that changes with age: constant rates fit best."
    known = [(g.model.median_years, g) for g in ageing if g.model and g.model.median_years]
    sentence = f"The failure rate changes with age for {len(ageing)} of {len(fit.groups)} types."
    if not known:
        return sentence
    years, group = min(known, key=lambda pair: pair[0])
    return (
        f"{sentence} The shortest median life is that of {'a km of ' * group.per_km}{group.id}: "
        f"half have failed by {number(years, digits=2)} years."
    )


def _next_step(workspace: Workspace, fit: Fit) -> None:
    if not fit.has_register:
        if not workspace.read_only:
            link_to_data("Upload an asset register", "Logs and registers")
    elif workspace.network_name is None:
        text.aside("Choose a network at the left to predict with these lifetimes.")
    elif workspace.use_fits:
        text.aside(f"Predictions for the network “{workspace.network_name}” use these fits.")
    else:
        st.button(
            "Use these fits in predictions", type="primary", on_click=lambda: choose(fits=True)
        )


show()
