"""Charts of what interruptions cost."""

from typing import TYPE_CHECKING

import altair as alt
import polars as pl

from outagelab.charts import theme
from outagelab.charts.distributions import spread_chart
from outagelab.charts.parts import (
    LEGEND_BELOW,
    index_name,
    index_title,
    percent_texts,
    ranked_bars,
    year_axis,
)
from outagelab.charts.theme import chart_of, finished, tooltips
from outagelab.errors import InputError, Problem, suggest

if TYPE_CHECKING:
    from outagelab.decisions.costs.result import Costs

_GROUPS = ("sector", "feeder", "load_point", "component", "type", "cause")
_MOST_YEARS_AS_BARS = 40
_WHOLE, _PART = "Whole year", "Part of the year"


def cost_chart(costs: "Costs", by: str = "sector", bars: int = 15) -> alt.LayerChart:
    """The dearest groups, each with its share of the cost."""
    if by not in _GROUPS:
        raise InputError(Problem("costs do not go by this", suggest(by, _GROUPS), value=by))
    groups = getattr(costs, f"{by}s")
    first, subtitle = groups.head(bars), ""
    if groups.height > bars and first["share"].count():
        subtitle = (
            f"The dearest {bars:,} of {groups.height:,}: {first['share'].sum():.1%} of the cost"
        )
    return ranked_bars(
        first.select("id", value="cost", text=percent_texts(first["share"])),
        f"Cost ({costs.currency} a year)",
        f"Cost by {by.replace('_', ' ')}",
        subtitle,
    )


def yearly_cost_chart(costs: "Costs", index: str = "cost") -> alt.Chart | alt.LayerChart:
    """A log's years one by one, or the histogram of many. `index` is cost or saici."""
    if not 0 < costs.by_year.height <= _MOST_YEARS_AS_BARS:
        return spread_chart(costs.histogram, costs.percentiles, index, costs.currency)
    is_whole = pl.col("share_of_year") > 0.999
    rows = costs.by_year.with_columns(
        kind=pl.when(is_whole).then(pl.lit(_WHOLE)).otherwise(pl.lit(_PART))
    )
    title = index_title(index, currency=costs.currency)
    bars = chart_of(rows).mark_bar()
    bars = bars.encode(
        x=year_axis(None),
        y=alt.Y(f"{index}:Q", title=title, axis=alt.Axis(tickCount=5)),
        color=alt.Color(
            "kind:N",
            scale=alt.Scale(domain=[_WHOLE, _PART], range=[theme.BLUE, theme.SKY]),
            legend=LEGEND_BELOW if _PART in rows["kind"] else None,
        ),
        tooltip=[alt.Tooltip("year:O", title="Year"), *tooltips(**{index: title})],
    )
    return finished(bars, f"{index_name(index)} by year")
