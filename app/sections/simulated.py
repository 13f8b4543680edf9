"""The result of a simulation: its estimates, its single years and its priorities."""

from functools import partial

import polars as pl
import streamlit as st

from app.parts import layout, text
from app.parts.glossary import label
from app.parts.numbers import HEADLINE_INDICES, card, cards, counted, quantity
from app.parts.tables import index_table, indices_side_by_side, table
from app.sections.network_tables import predicted_tables
from app.workspace import current
from outagelab.api.assess import Prediction
from outagelab.api.rank import rank
from outagelab.api.simulate import Simulation
from outagelab.charts.convergence import convergence_chart
from outagelab.charts.distributions import exceedance_chart, histogram_chart
from outagelab.charts.pareto import pareto_chart

_CHARTED = (*HEADLINE_INDICES, "saici", "effective_saidi_hours", "effective_saifi")
_SPREAD = ("year", "index", "mean", "p05", "p50", "p95", "p99")


def headline(run: Simulation, exact: Prediction | None, subject: str) -> None:
    length = counted(run.trials, "trial") if run.trials else counted(run.years, "simulated year")
    saidi = partial(quantity, "saidi_hours")
    sentence = f"On {subject}, {length} give a SAIDI of {saidi(run.system.saidi_hours)} a year."
    if exact:
        sentence += f" The exact expectation is {saidi(exact.system.saidi_hours)}."
    if run.distribution:
        bad = run.distribution.percentiles.filter(index="saidi_hours")["p95"][0]
        sentence += f" One year in twenty is above {saidi(bad)}." * (bad is not None)
    text.answer(sentence)

    def limits(name: str) -> str:
        ends = (getattr(end, name) for end in (run.interval.low, run.interval.high))
        low, high = (quantity(name, end, run.currency) for end in ends)
        return f"95% limits: {low} to {high}"

    values = {name: getattr(run.system, name) for name in HEADLINE_INDICES}
    cards(
        card(name, value, run.currency, per="a year", against=limits(name))
        for name, value in values.items()
        if value is not None
    )


def details(run: Simulation, exact: Prediction | None) -> None:
    sections = {"Single years": partial(_single_years, run)} if run.distribution else {}
    sections["Convergence"] = partial(_convergence, run, exact)
    sections["Priorities"] = partial(_priorities, run)
    layout.tabs("simulation_tab", sections | predicted_tables(run))


def _single_years(run: Simulation) -> None:
    assert run.distribution
    spread, unit = run.distribution, current().unit
    known = {name: label(name) for name in _CHARTED if name in spread.histogram["index"]}
    index = layout.one_of("Index", known, "simulated index")
    left, right = st.columns(2, gap="medium")
    with left:
        layout.chart(histogram_chart(run, index, unit), 380)
    with right:
        layout.chart(exceedance_chart({"Simulated": run}, index, unit), 380)
    index_table(spread.percentiles, "single_years", run.currency, columns=_SPREAD)
    if run.study.horizon_years > 1:
        text.heading("Year by year, as the equipment ages")
        rows = spread.by_year.filter(index=index)
        index_table(rows, "years_ahead", run.currency, columns=_SPREAD)


def _convergence(run: Simulation, exact: Prediction | None) -> None:
    traced = {name: label(name) for name in HEADLINE_INDICES if name in run.convergence.columns}
    index = layout.one_of("Index", traced, "settling index")
    expected = getattr(exact.system, index) if exact else None
    layout.chart(convergence_chart(run, index, current().unit, expected), 380)
    sides = {"estimate": run.system, "standard_error": run.standard_error}
    sides |= {"low": run.interval.low, "high": run.interval.high}
    sides |= {"exact": exact.system} if exact else {}
    rows = indices_side_by_side(sides).filter(pl.col("estimate").is_not_null())
    index_table(rows, "estimates", run.currency)
    text.aside("The limits are those of the mean. Single years vary far more.")


def _priorities(run: Simulation) -> None:
    ranked = rank(run)
    if not ranked.vital_few:
        text.aside("Nothing in this run interrupted anyone.")
        return
    text.aside("By the faults drawn in this run. The Priorities page has the exact order.")
    layout.chart(pareto_chart(ranked), 440)
    shown = ("rank", "id", "ptaipi", "ptaici", "ptaidi", "rcrpi", "saidi_share", "root_cause")
    labels = {"id": "Component"}
    table(ranked.components, "priorities", columns=shown, labels=labels, currency=run.currency)
