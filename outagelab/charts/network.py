"""The one-line diagram."""

from typing import Any

import altair as alt
import polars as pl

from outagelab.charts import theme
from outagelab.charts.theme import tooltips
from outagelab.network.drawing.diagram import Diagram
from outagelab.prediction.one_failure import FailureEffect

col = pl.col

PICK = "pick"
"""The name of the selection that holds the `id` of the component that was clicked."""

_INK, _FAINT = "#1B2733", "#B8C2CC"
# Lightness falls steadily, so the order shows without colour too.
_RISK_COLOURS = ("#C3CCD5", "#F2C14E", theme.VERMILLION, "#6E1300")
_OUTCOMES = {"repair": "Waits for the repair", "switching": "Restored by switching"}
_SYMBOLS = {
    "Grid supply": "triangle-down",
    "Generator": "M0,-1.3L.3,-.4L1.2,-.4L.5,.2L.8,1.1L0,.5L-.8,1.1L-.5,.2L-1.2,-.4L-.3,-.4Z",
    "Breaker": "square",
    "Recloser": "circle",
    "Switch": "diamond",
    "Fuse": "M-.8,-.4H.8V.4H-.8Z",
    "Open tie": "cross",
}
_LAPTOP_WIDTH = 1020
_LEGEND_HEIGHT = 80
_MANY_SYMBOLS = 400
_MOST_NAMED = 70
_MIDDLE = {axis: (col(axis) + col(f"{axis}2")) / 2 for axis in "xy"}
_SYMBOL_AREAS = {"Grid supply": 260, "Generator": 200, "Open tie": 150, "Fuse": 45}
_AREA_OF_ONE_KIND = 5000


def one_line_chart(
    diagram: Diagram, risk: pl.DataFrame, risk_title: str, failure: FailureEffect | None = None
) -> alt.LayerChart:
    """`risk` has each component's `id` and `risk`. A `failure` shows its effect instead."""
    lines = diagram.components.join(risk, "id", "left").sort("risk")
    # Channels that share a field must share a legend, so each gets a copy of its own.
    lines = lines.with_columns(width="risk")
    x, y, height = _frame(diagram)
    is_crowded = max(diagram.devices.height, diagram.load_points.height) > _MANY_SYMBOLS

    def at(rows: pl.DataFrame) -> alt.Chart:
        return alt.Chart(rows).encode(x, y)

    def between(rows: pl.DataFrame) -> alt.Chart:
        return at(rows).encode(x2="x2:Q", y2="y2:Q")

    paint = (
        [alt.StrokeValue(_FAINT), alt.StrokeWidthValue(1.6)]
        if failure
        else _risk_paint(lines, risk_title)
    )
    hover = [*_texts(id="Component", type="Type", feeder="Feeder"), *tooltips(risk=risk_title)]
    pick = alt.selection_point(PICK, fields=["id"], toggle=False, clear=False)
    dashes = alt.when("datum.is_open").then(alt.value([4, 4])).otherwise(alt.value([1, 0]))
    layers = [
        between(diagram.links).mark_rule(color=theme.GREY, clip=True).encode(strokeDash=dashes),
        between(diagram.bars).mark_rule(
            color=theme.GREY, strokeWidth=2.5, strokeCap="square", clip=True
        ),
        between(lines).mark_rule(strokeCap="round", clip=True).encode(*paint),
        at(lines.filter("is_bus")).mark_circle(size=70, color="white", clip=True).encode(*paint),
        *_load_layers(at, diagram, failure, is_crowded),
        *(_failure_layers(at, between, lines.filter(id=failure.component)) if failure else ()),
        between(lines)
        .mark_rule(strokeWidth=11, strokeCap="round", opacity=0.001, cursor="pointer", clip=True)
        .encode(tooltip=hover)
        .add_params(pick),
        _symbol_layer(at, diagram, is_crowded),
        *_name_layers(at, lines),
        *_label_layers(at, diagram),
    ]
    chart = alt.layer(*layers).add_params(
        alt.selection_interval("view", bind="scales", zoom="wheel![event.shiftKey]")
    )
    chart = chart.resolve_scale(size="independent", opacity="independent")
    return chart.properties(width="container", height=height).configure_view(stroke=None)


def _frame(diagram: Diagram) -> tuple[alt.X, alt.Y, int]:
    """Both axes, and a height that keeps a map in shape and a schematic's rows apart."""
    ends = [diagram.components.select(x=f"x{n}", y=f"y{n}") for n in ("", "2")]
    points = pl.concat(ends).to_numpy()
    middle, span = (points.max(0) + points.min(0)) / 2, points.max(0) - points.min(0)
    if diagram.is_map:
        height = 620
        per_pixel = max(span[0] / _LAPTOP_WIDTH, span[1] / (height - _LEGEND_HEIGHT)) or 1.0
        half = [0.53 * per_pixel * _LAPTOP_WIDTH, 0.53 * per_pixel * (height - _LEGEND_HEIGHT)]
    else:
        height = int(min(max(50 * span[1] + 160, 320), max(540, min(9 * span[1], 1800))))
        half = (0.52 * span + 0.5).tolist()
    x, y = (
        {"axis": None, "scale": alt.Scale(domain=[mid - reach, mid + reach], nice=False)}
        for mid, reach in zip(middle.tolist(), half, strict=True)
    )
    return alt.X("x:Q", **x), alt.Y("y:Q", **y), height  # type: ignore[arg-type]


def _risk_paint(lines: pl.DataFrame, title: str) -> list[Any]:
    top = lines["risk"].max() or 1
    # Among thousands, one outlier would leave all the others grey.
    if lines.height > _MANY_SYMBOLS and (high := lines["risk"].quantile(0.995)):
        top, title = high, f"{title}; darkest at {float(f'{high:.2g}'):,g} or more"
    scale: dict[str, Any] = {"type": "sqrt", "domain": [0, top], "clamp": True}
    legend = alt.Legend(
        orient="top",
        padding=10,
        gradientLength=220,
        gradientOpacity=1,
        format=",.3~r",
        titleLimit=420,
    )
    colours = alt.Scale(**scale, range=list(_RISK_COLOURS), interpolate="rgb")
    widths = alt.Scale(**scale, range=[1.2, 6])
    return [
        alt.Stroke("risk:Q", title=title, scale=colours, legend=legend),
        alt.StrokeWidth("width:Q", scale=widths, legend=None),
    ]


def _load_layers(
    at: Any, diagram: Diagram, failure: FailureEffect | None, is_crowded: bool
) -> list[alt.Chart]:
    hover = [*_texts(id="Load point"), *tooltips(customers="Customers")]
    dots = at(diagram.load_points).mark_circle(
        size=4 if is_crowded else 16 if diagram.components.height > _MOST_NAMED else 50,
        color=theme.GREY,
        opacity=0.8,
        clip=True,
    )
    if failure is None:
        return [dots.encode(tooltip=hover)]
    effect = failure.load_points.select(
        "id", "chance", "mean_hours", outcome=col("restored_by").replace(_OUTCOMES)
    )
    scale = alt.Scale(domain=list(_OUTCOMES.values()), range=[theme.VERMILLION, theme.SKY])
    dark = at(diagram.load_points.join(effect, "id")).mark_circle(
        size=30 if is_crowded else 110, clip=True
    )
    chance = alt.Scale(domain=[0, 1], range=[0.25, 1])
    return [
        dots.encode(tooltip=hover),
        dark.encode(
            alt.Fill("outcome:N", scale=scale, legend=_legend("Load points without supply")),
            alt.Opacity("chance:Q", scale=chance, legend=None),
            tooltip=[*hover, *tooltips(mean_hours="Hours without supply", chance="Chance")],
        ),
    ]


def _failure_layers(at: Any, between: Any, failed: pl.DataFrame) -> list[alt.Chart]:
    middle = failed.select(**_MIDDLE)
    return [
        between(failed).mark_rule(color=_INK, strokeWidth=5, strokeCap="round", clip=True),
        at(middle).mark_point(size=900, color=_INK, strokeWidth=2, opacity=1, clip=True),
    ]


def _symbol_layer(at: Any, diagram: Diagram, is_crowded: bool) -> alt.Chart:
    tie, grid = col("normally_open"), col("kind") == "grid"
    devices = diagram.devices.with_columns(
        symbol=pl.when(tie).then(pl.lit("Open tie")).otherwise(col("kind").str.to_titlecase())
    )
    sources = diagram.sources.with_columns(
        symbol=pl.when(grid).then(pl.lit("Grid supply")).otherwise(pl.lit("Generator"))
    )
    rows = pl.concat([part.select("id", "symbol", "x", "y") for part in (devices, sources)])
    if is_crowded:
        rows = rows.filter(col("symbol") != "Fuse")
    present = [name for name in _SYMBOLS if name in rows["symbol"]]
    shapes = alt.Scale(domain=present, range=[_SYMBOLS[name] for name in present])
    usual = col("symbol").replace_strict(_SYMBOL_AREAS, default=80) * (0.6 if is_crowded else 1)
    room = (_AREA_OF_ONE_KIND / pl.len().over("symbol")).clip(10)
    rows = rows.with_columns(area=pl.min_horizontal(usual, room))
    marks = at(rows).mark_point(color=_INK, fill="white", strokeWidth=1.1, opacity=1, clip=True)
    return marks.encode(
        alt.Shape("symbol:N", scale=shapes, legend=_legend("Equipment")),
        alt.Size("area:Q", scale=None),
        tooltip=_texts(symbol="Kind", id="Name"),
    )


def _name_layers(at: Any, lines: pl.DataFrame) -> list[alt.Chart]:
    """A small network has room for each component's name: below a level line, beside another."""
    if lines.height > _MOST_NAMED:
        return []
    middles = lines.select("id", is_level=col("y") == col("y2"), **_MIDDLE)
    style: dict[str, Any] = {"fontSize": 10, "color": "#55626F", "limit": 70, "clip": True}
    return [
        at(middles.filter("is_level")).mark_text(dy=12, **style).encode(text="id:N"),
        at(middles.filter(~col("is_level")))
        .mark_text(dx=8, align="left", **style)
        .encode(text="id:N"),
    ]


def _label_layers(at: Any, diagram: Diagram) -> list[alt.Chart]:
    if not 1 < diagram.labels.height <= 40:
        return []
    style: dict[str, Any] = {"fontWeight": "bold", "fontSize": 12, "limit": 120, "clip": True}
    style |= {} if diagram.is_map else {"align": "left", "dx": 6, "dy": -13}
    names = at(diagram.labels).encode(text="feeder:N")
    return [
        names.mark_text(stroke="white", strokeWidth=4, **style),
        names.mark_text(color=_INK, **style),
    ]


def _texts(**titles: str) -> list[alt.Tooltip]:
    return [alt.Tooltip(f"{name}:N", title=title) for name, title in titles.items()]


def _legend(title: str) -> alt.Legend:
    return alt.Legend(title=title, orient="top", padding=10, symbolOpacity=1, symbolStrokeWidth=1.2)
