"""The chart of a plan. Durations are drawn in minutes unless `unit` is hours."""

from typing import TYPE_CHECKING

import altair as alt
import polars as pl

from outagelab.charts import theme
from outagelab.charts.parts import Unit, index_title, per_hour
from outagelab.charts.theme import chart_of, finished, tooltips

if TYPE_CHECKING:
    from outagelab.decisions.planning.results import Plan

col = pl.col

_MOST_POINTS = 60


def benefit_curve_chart(plan: "Plan", unit: Unit = "minutes") -> alt.Chart:
    """The fall in the objective against spend, or against the number of devices."""
    rows = plan.curve.with_columns(col("benefit", "value") * per_hour(plan.index, unit))
    is_costed, title = plan.spend is not None, _benefit_title(plan, unit)
    x, x_title = ("spend", f"Spend ({plan.currency})") if is_costed else ("devices", "Devices")
    ticks = 6 if is_costed else max(1, min(rows.height - 1, 10))
    chart = chart_of(rows).mark_line(
        color=theme.BLUE,
        interpolate="step-after",
        point=alt.OverlayMarkDef(color=theme.BLUE, size=50)
        if rows.height <= _MOST_POINTS
        else False,
    )
    chart = chart.encode(
        x=alt.X(f"{x}:Q", title=x_title, axis=alt.Axis(tickCount=ticks, format=",.0f")),
        y=alt.Y("benefit:Q", title=title),
        tooltip=tooltips(
            **{x: x_title}, measures="Measures", benefit=title, benefit_percent="In percent"
        ),
    )
    subtitle = "Along the steps of the plan"
    if plan.search == "exhaustive":
        subtitle = "Each point is the best plan at that outlay"
    return finished(chart, f"Benefit against {x}", subtitle)


def _benefit_title(plan: "Plan", unit: Unit) -> str:
    return f"Fall in {index_title(plan.index, unit=unit, currency=plan.currency)}"
