"""Charts of how single years vary."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import altair as alt
import numpy as np
import polars as pl

from outagelab.charts import theme
from outagelab.charts.parts import (
    LEGEND_BELOW,
    Unit,
    index_name,
    index_title,
    per_hour,
    short_number,
)
from outagelab.charts.theme import chart_of, finished, tooltips
from outagelab.errors import InputError, Problem

if TYPE_CHECKING:
    from outagelab.prediction.results import Simulation

col = pl.col

_MARKS = {"mean": "Mean of these years", "p50": "Median", "p95": "One year in 20 is above"}
_CURVE_POINTS = 200
_RAREST_SHARE = 0.005


def histogram_chart(
    simulation: "Simulation", index: str = "saidi_hours", unit: Unit = "hours"
) -> alt.LayerChart:
    """The share of simulated years at each value of an index."""
    spread = simulation.distribution
    if spread is None:
        raise _no_years(index)
    return spread_chart(spread.histogram, spread.percentiles, index, simulation.currency, unit)


def spread_chart(
    histogram: pl.DataFrame | None,
    percentiles: pl.DataFrame | None,
    index: str,
    currency: str | None,
    unit: Unit = "hours",
) -> alt.LayerChart:
    """A histogram with its mean, median and 95th percentile."""
    if histogram is None or percentiles is None or index not in histogram["index"]:
        raise _no_years(index)
    scale, title = per_hour(index, unit), index_title(index, unit=unit, currency=currency)
    bins = histogram.filter(index=index).with_columns(col("low", "high") * scale)
    summary = percentiles.filter(index=index).select(col(*_MARKS) * scale).row(0, named=True)
    # The last bin reaches to the worst year, which would squeeze all the others into a corner.
    width = bins["high"][0] - bins["low"][0] or abs(bins["low"][0]) / 10 or 1
    bars = (
        chart_of(bins.with_columns(end=col("low") + width))
        .mark_rect(color=theme.SKY, stroke="white", strokeWidth=0.5)
        .encode(
            x=alt.X("low:Q", title=title, scale=alt.Scale(zero=False), axis=alt.Axis(tickCount=6)),
            x2="end:Q",
            y=alt.Y("share:Q", title="Share of years", axis=alt.Axis(format="~%", tickCount=5)),
            y2=alt.datum(0),
            tooltip=[
                *tooltips(low="From", high="To"),
                alt.Tooltip("share:Q", title="Share of years", format=".2%"),
            ],
        )
    )
    names = [f"{label} {short_number(summary[key])}" for key, label in _MARKS.items()]
    marks = chart_of(pl.DataFrame({"name": names, "value": [summary[key] for key in _MARKS]}))
    colours = alt.Scale(domain=names, range=[theme.BLUE, theme.GREEN, theme.VERMILLION])
    rules = marks.mark_rule(strokeWidth=2).encode(
        x="value:Q", color=alt.Color("name:N", scale=colours, legend=LEGEND_BELOW)
    )
    subtitle = f"The last bar holds the years from {short_number(bins['low'][-1])} to the highest, "
    subtitle += f"{short_number(bins['high'][-1])}."
    reaches_on = bins["high"][-1] > bins["low"][-1] + width
    heading = f"{index_name(index)} in single years"
    return finished(alt.layer(bars, rules), heading, subtitle * reaches_on)


def exceedance_chart(
    simulations: Mapping[str, "Simulation"], index: str = "saidi_hours", unit: Unit = "hours"
) -> alt.Chart:
    """For each named run, the chance that a year's index is above a value."""
    years = {
        name: _sorted_years(run, index) * per_hour(index, unit) for name, run in simulations.items()
    }
    reach = max(np.quantile(values, 1 - _RAREST_SHARE) for values in years.values())
    grid = np.linspace(min(values[0] for values in years.values()), reach, _CURVE_POINTS)
    rows = pl.concat(
        pl.DataFrame(
            {"value": grid, "chance": 1 - np.searchsorted(values, grid, "right") / len(values)}
        ).with_columns(run=pl.lit(name))
        for name, values in years.items()
    )
    title = index_title(index, unit=unit, currency=next(iter(simulations.values())).currency)
    colours = theme.colour_scale(years)
    if len(years) > 1:
        colours["range"] = [theme.GREY, *theme.PALETTE[:-1]]  # the first run is the "before"
    lines = chart_of(rows).mark_line()
    lines = lines.encode(
        x=alt.X("value:Q", title=title, scale=alt.Scale(zero=False), axis=alt.Axis(tickCount=6)),
        y=alt.Y("chance:Q", title="Chance of a year above", axis=alt.Axis(format="~%")),
        color=alt.Color("run:N", scale=colours, legend=LEGEND_BELOW if len(years) > 1 else None),
        tooltip=[
            alt.Tooltip("run:N", title="Case"),
            *tooltips(value=title),
            alt.Tooltip("chance:Q", title="Chance above", format=".1%"),
        ],
    )
    return finished(lines, f"How often a year's {index_name(index)} is passed")


def _sorted_years(simulation: "Simulation", index: str) -> np.ndarray:
    spread = simulation.distribution
    if spread is None or index not in spread.yearly.columns or not spread.yearly[index].count():
        raise _no_years(index)
    return np.sort(spread.yearly[index].drop_nulls().to_numpy())


def _no_years(index: str) -> InputError:
    remedy = "Use the sequential method, with a cost table for cost and customers for SAICI"
    return InputError(Problem("there are no single years of this index", remedy, value=index))
