"""Charts of how a simulation's estimate settles."""

from typing import TYPE_CHECKING, Any

import altair as alt
import polars as pl

from outagelab.charts import theme
from outagelab.charts.parts import Unit, index_name, index_title, per_hour
from outagelab.charts.theme import chart_of, finished, tooltips
from outagelab.errors import InputError, Problem

if TYPE_CHECKING:
    from outagelab.decisions.comparison.results import Outcome
    from outagelab.prediction.results import Simulation

col = pl.col

_NORMAL_95 = 1.96


def convergence_chart(
    simulation: "Simulation", index: str, unit: Unit, exact: float | None = None
) -> alt.LayerChart:
    """The running estimate of saifi, saidi_hours or ens_kwh, against its `exact` value if known."""
    length, column = ("Years", "years") if simulation.trials is None else ("Trials", "samples")
    rows = simulation.convergence.select(
        length=column, value=index, error=f"{index}_standard_error"
    )
    layers = _settling(rows, length, index_title(index, unit=unit), per_hour(index, unit))
    subtitle = "The band is the 95% interval of the mean."
    if exact is not None:
        mark = chart_of(pl.DataFrame({"value": exact * per_hour(index, unit)}))
        layers.append(mark.mark_rule(color=theme.VERMILLION, strokeDash=[6, 4]).encode(y="value:Q"))
        subtitle += " The dashed line is the exact expectation."
    heading = f"How the estimate of {index_name(index)} settles"
    return finished(alt.layer(*layers), heading, subtitle)


def difference_convergence_chart(outcome: "Outcome", index: str, unit: Unit) -> alt.LayerChart:
    """The running estimate of what a scenario changes."""
    if outcome.convergence is None:
        raise InputError(Problem("an exact comparison has no convergence", "Simulate it"))
    rows = outcome.convergence.filter(index=index).select(
        length="years", value="change", error="standard_error"
    )
    title = f"Change in {index_title(index, unit=unit, currency=outcome.after.currency)}"
    layers = _settling(rows, "Years", title, per_hour(index, unit))
    subtitle = "On common random numbers, with its 95% interval"
    return finished(alt.layer(*layers), "How the change settles", subtitle)


def _settling(rows: pl.DataFrame, length: str, title: str, factor: float) -> list[Any]:
    reach = _NORMAL_95 * col("error")
    rows = rows.select("length", "value", low=col("value") - reach, high=col("value") + reach)
    base = chart_of(rows.with_columns(col("value", "low", "high") * factor)).encode(
        x=alt.X(
            "length:Q",
            title=f"{length} simulated (logarithmic)",
            scale=alt.Scale(type="log", nice=False),
            axis=alt.Axis(tickCount=5, labelSeparation=12),
        )
    )
    band = base.mark_area(color=theme.BLUE, opacity=theme.BAND_OPACITY).encode(
        y=alt.Y("low:Q", title=title, scale=alt.Scale(zero=False)), y2="high:Q"
    )
    line = base.mark_line(color=theme.BLUE, point=alt.OverlayMarkDef(color=theme.BLUE)).encode(
        y="value:Q", tooltip=tooltips(length=length, value=title)
    )
    return [band, line]
