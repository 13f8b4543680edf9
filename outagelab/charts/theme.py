"""The colours and the finish that all charts share.

Users' text stays text if it enters a chart only as data values, scale domains or titles. Never
make it a column name, or part of a Vega expression or a filter.
"""

from collections.abc import Iterable
from typing import Any

import altair as alt
import polars as pl

from outagelab.results import plain

# The palette of Okabe and Ito, which readers with any common colour blindness can tell apart.
BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
VERMILLION = "#D55E00"
SKY = "#56B4E9"
PURPLE = "#CC79A7"
YELLOW = "#F0E442"
GREY = "#7F7F7F"

PALETTE = (BLUE, ORANGE, GREEN, VERMILLION, SKY, PURPLE, YELLOW, GREY)
BAND_OPACITY = 0.2
HEIGHT = 440
"""In pixels. Streamlit counts the title, the axes and the legend in it."""


def colour_scale(names: Iterable[str]) -> alt.Scale:
    """One colour for each name, in this order."""
    return alt.Scale(domain=list(names), range=list(PALETTE))


def chart_of(frame: pl.DataFrame) -> alt.Chart:
    """A chart that carries its data with it, with undefined numbers as nulls."""
    return alt.Chart({"values": plain(frame)})


def tooltips(**titles: str) -> list[alt.Tooltip]:
    """Tooltips for numeric columns, given as column="Title"."""
    return [alt.Tooltip(f"{name}:Q", title=title, format=",.4~r") for name, title in titles.items()]


def finished(chart: Any, title: str, subtitle: str = "", *, height: int = HEIGHT) -> Any:
    """The chart as wide as its container, with its title at the left."""
    heading = alt.Title(title, subtitle=subtitle or alt.Undefined, anchor="start")
    return chart.properties(title=heading, width="container", height=height)
