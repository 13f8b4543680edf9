"""Charts of forecasts and backtests."""

from typing import Any

import altair as alt
import polars as pl

from outagelab.charts import theme
from outagelab.charts.parts import (
    LEGEND_IN_COLUMNS,
    Unit,
    index_name,
    index_title,
    per_hour,
    year_axis,
)
from outagelab.charts.theme import chart_of, finished, tooltips
from outagelab.errors import InputError, Problem, suggest
from outagelab.lifetimes.uses.backtest import Backtest
from outagelab.lifetimes.uses.forecast import WHOLE_FLEET, Forecast


def forecast_chart(forecast: Forecast, group_id: str = WHOLE_FLEET) -> alt.LayerChart:
    rows = _rows_of(forecast.by_year, group_id)
    chart = _banded(rows, "equipment_failures", "Equipment failures", forecast)
    return finished(chart, f"Forecast: {_name(group_id)}", _band_text(forecast.settings.band))


def index_forecast_chart(forecast: Forecast, index: str, unit: Unit = "hours") -> alt.LayerChart:
    """`index` is saifi or saidi_hours; the forecast must have had a network."""
    if forecast.indices is None:
        raise InputError(Problem("this forecast has no indices", "Forecast with a network"))
    rows = forecast.indices.with_columns(pl.col(f"^{index}.*$") * per_hour(index, unit))
    chart = _banded(rows, index, index_title(index, unit=unit), forecast)
    return finished(chart, f"Forecast of {index_name(index)}", _band_text(forecast.settings.band))


def backtest_chart(
    backtest: Backtest, group_id: str = WHOLE_FLEET, role: str = "equipment"
) -> alt.LayerChart:
    """What happened in each tested year, against the forecast's band."""
    labels = {True: "Observed, inside the band", False: "Observed, outside"}
    rows = _rows_of(backtest.by_year, group_id).filter(role=role)
    rows = rows.with_columns(series=pl.col("inside").replace_strict(labels))
    base = chart_of(rows).encode(
        year_axis("Year"),
        tooltip=tooltips(observed="Observed", expected="Forecast", low="Low", high="High"),
    )
    scale = alt.Scale(domain=list(labels.values()), range=[theme.GREEN, theme.VERMILLION])
    layers = [
        *_band_bars(base, "expected", "low", "high", f"{role.capitalize()} failures"),
        base.mark_point(filled=True, size=110, opacity=1).encode(
            alt.Y("observed:Q"),
            alt.Color("series:N", scale=scale, legend=LEGEND_IN_COLUMNS),
            alt.Shape("series:N", scale=alt.Scale(domain=scale.domain, range=["circle", "cross"])),
        ),
    ]
    subtitle = f"Fitted up to {backtest.fit_until}. {_band_text(backtest.band)}"
    return finished(alt.layer(*layers), f"Backtest: {_name(group_id)}", subtitle)


def _banded(rows: pl.DataFrame, column: str, title: str, forecast: Forecast) -> Any:
    low, high = f"{column}_low", f"{column}_high"
    base = chart_of(rows.select("year", column, low, high)).encode(
        year_axis(f"Year after {forecast.ages_on}"),
        tooltip=tooltips(**{column: "Expected", low: "Low", high: "High"}),
    )
    return alt.layer(*_band_bars(base, column, low, high, title))


def _band_bars(base: alt.Chart, mean: str, low: str, high: str, title: str) -> list[alt.Chart]:
    band = base.mark_bar(color=theme.BLUE, opacity=theme.BAND_OPACITY, width={"band": 0.6})
    line = base.mark_line(color=theme.BLUE, point={"color": theme.BLUE})
    return [
        band.encode(y=f"{low}:Q", y2=f"{high}:Q"),
        line.encode(alt.Y(f"{mean}:Q", title=title, scale=alt.Scale(zero=True))),
    ]


def _rows_of(frame: pl.DataFrame, group_id: str) -> pl.DataFrame:
    if group_id not in frame["id"]:
        remedy = suggest(group_id, frame["id"])
        raise InputError(Problem("there is no such group", remedy, value=group_id))
    return frame.filter(id=group_id)


def _band_text(band: float) -> str:
    return f"Expected value and {100 * band:g}% band"


def _name(group_id: str) -> str:
    return "whole fleet" if group_id == WHOLE_FLEET else group_id
