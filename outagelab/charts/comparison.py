"""Charts of before and after. Durations are drawn in minutes unless `unit` is hours."""

from typing import TYPE_CHECKING

import altair as alt
import polars as pl

from outagelab.charts import theme
from outagelab.charts.parts import LEGEND_BELOW, Unit, as_label, index_name, index_title, per_hour
from outagelab.charts.theme import chart_of, finished, tooltips
from outagelab.errors import InputError, Problem

if TYPE_CHECKING:
    from outagelab.decisions.comparison.results import Comparison

col = pl.col

_HEADLINE = (
    "saifi",
    "saidi_hours",
    "caidi_hours",
    "maifi",
    "ens_kwh",
    "effective_saidi_hours",
    "cost",
)
_OF_LOAD_POINTS = {"saifi": "failures_per_year", "saidi_hours": "outage_hours_per_year"}
_LEGEND = alt.Legend(**LEGEND_BELOW.to_dict(), symbolOpacity=1)
_BEFORE = "Before"
_BARS = 12
_BAR_PIXELS = 16
_FRAME_PIXELS = 150


def change_chart(comparison: "Comparison") -> alt.Chart:
    """The change of each main index in percent."""
    rows = (
        _stacked(comparison, "indices")
        .filter(col("index").is_in(_HEADLINE))
        .drop_nulls("change_percent")
    )
    names = [index_name(index) for index in rows["index"]]
    rows = rows.with_columns(name=pl.Series(names, dtype=pl.String))
    title = "Change (%); below zero is better"
    base = chart_of(rows).encode(
        y=alt.Y("name:N", title=None, sort=list(dict.fromkeys(names))),
        yOffset=alt.YOffset("scenario:N", sort=_names(comparison)),
        tooltip=[alt.Tooltip("scenario:N", title="Scenario"), *tooltips(change_percent=title)],
    )
    bars = base.mark_bar().encode(
        x=alt.X("change_percent:Q", title=title, stack=None), color=_colour(comparison)
    )
    return finished(bars, "What changes", height=_height(len(set(names)), comparison, extra=1))


def column_of(index: str, by: str) -> str:
    """What a system's index is called for a feeder or a load point."""
    return _OF_LOAD_POINTS.get(index, index) if by == "load_point" else index


def before_after_chart(
    comparison: "Comparison",
    index: str = "saidi_hours",
    by: str = "feeder",
    unit: Unit = "minutes",
) -> alt.Chart:
    """An index on each side, for the feeders or load points where it changes most."""
    table = _stacked(comparison, f"{by}s").filter(index=column_of(index, by))
    table = table.with_columns(as_label("id"))
    moved = table.group_by("id", maintain_order=True).agg(col("change").abs().max())
    moved = moved.sort("change", descending=True, nulls_last=True, maintain_order=True)
    shown = moved["id"][:_BARS]
    before = table.unique("id", maintain_order=True).select(
        "id", scenario=pl.lit(_BEFORE), value="before"
    )
    rows = pl.concat([before, table.select("id", "scenario", value="after")])
    rows = rows.filter(col("id").is_in(shown.implode())).with_columns(
        col("value") * per_hour(index, unit)
    )
    title, words = index_title(index, unit=unit, currency=comparison.currency), by.replace("_", " ")
    chart = chart_of(rows).mark_bar()
    chart = chart.encode(
        x=alt.X("value:Q", title=title, stack=None),
        y=alt.Y("id:N", title=None, sort=shown.to_list()),
        yOffset=alt.YOffset("scenario:N", sort=[_BEFORE, *_names(comparison)]),
        color=_colour(comparison, with_before=True),
        tooltip=[alt.Tooltip("id:N", title="Name"), "scenario:N", *tooltips(value=title)],
    )
    subtitle = f"The {_BARS} of {moved.height:,} that change most" if moved.height > _BARS else ""
    height = _height(len(shown), comparison, extra=1)
    return finished(chart, f"{index_name(index)} by {words}", subtitle, height=height)


def cash_flow_chart(comparison: "Comparison") -> alt.LayerChart:
    """The net present value so far in each year. It crosses zero at the discounted payback."""
    appraised = [
        (name, outcome.appraisal)
        for name, outcome in zip(_names(comparison), comparison.scenarios, strict=True)
        if outcome.appraisal and outcome.appraisal.present_cost is not None
    ]
    if not appraised:
        remedy = "Give a cost table, and a capital or yearly cost for a change"
        raise InputError(Problem("there is no cash flow to draw", remedy))
    rows = pl.concat(one.by_year.with_columns(scenario=pl.lit(name)) for name, one in appraised)
    title = f"Net present value so far ({comparison.currency})"
    lines = chart_of(rows).mark_line()
    lines = lines.encode(
        x=alt.X("year:Q", title="Years from now", axis=alt.Axis(tickMinStep=1)),
        y=alt.Y("net_present_value:Q", title=title),
        color=_colour(comparison),
        tooltip=["scenario:N", *tooltips(year="Year", net_present_value=title)],
    )
    zero = chart_of(pl.DataFrame({"zero": 0})).mark_rule(color=theme.GREY).encode(y="zero:Q")
    subtitle = f"Discounted at {appraised[0][1].discount_rate * 100:g}% a year"
    return finished(alt.layer(lines, zero), "When it has paid", subtitle)


def _names(comparison: "Comparison") -> list[str]:
    names = [o.name + " (scenario)" * (o.name == _BEFORE) for o in comparison.scenarios]
    return pl.DataFrame({"name": names}).select(as_label("name")).to_series().to_list()


def _stacked(comparison: "Comparison", table: str) -> pl.DataFrame:
    pairs = zip(_names(comparison), comparison.scenarios, strict=True)
    return pl.concat(getattr(o, table).with_columns(scenario=pl.lit(name)) for name, o in pairs)


def _colour(comparison: "Comparison", *, with_before: bool = False) -> alt.Color:
    names = [_BEFORE] * with_before + _names(comparison)
    colours = [theme.GREY] * with_before + [c for c in theme.PALETTE if c != theme.GREY]
    return alt.Color("scenario:N", scale=alt.Scale(domain=names, range=colours), legend=_LEGEND)


def _height(groups: int, comparison: "Comparison", extra: int = 0) -> int:
    return _FRAME_PIXELS + groups * (8 + _BAR_PIXELS * (len(comparison.scenarios) + extra))
