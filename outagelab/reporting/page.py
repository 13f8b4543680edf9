"""Writes the sections as HTML, with their charts as SVG."""

import re
from collections.abc import Sequence
from importlib.resources import files
from itertools import count
from typing import Any

import jinja2
import vl_convert
from markupsafe import Markup

from outagelab.charts import theme
from outagelab.reporting.document import Section

_CHART_PIXELS = 800
_SHORTER_ON_PAPER_PIXELS = 90
_CHART_STYLE = {
    "font": "Helvetica, Arial, sans-serif",
    "view": {"stroke": None},
    "axis": {"gridColor": "#e8e8e8", "labelFontSize": 11, "titleFontWeight": "normal"},
    "legend": {"labelFontSize": 11},
    "title": {"fontSize": 14, "offset": 10, "subtitleColor": "#555555"},
}
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_CLIP_NAME = re.compile(r'(<clipPath id="|clip-path="url\(#)')


def render(title: str, byline: str, sections: Sequence[Section]) -> str:
    """The whole page. All text is escaped, and its policy lets it load and run nothing."""
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    numbers = count()
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["svg"] = lambda chart: _svg(chart, next(numbers))
    page = environment.from_string(_resource("page.html")).render(
        title=title, byline=byline, sections=sections, style=Markup(_resource("page.css"))
    )
    return _CONTROL_CHARACTERS.sub("\ufffd", page)


def _svg(chart: Any, number: int) -> Markup:
    """Vega escapes the text that it draws."""
    size = {"width": _CHART_PIXELS, "autosize": {"type": "fit", "contains": "padding"}}
    spec = chart.to_dict(validate=False) | size | {"config": _CHART_STYLE}
    if spec["height"] >= theme.HEIGHT:
        spec["height"] -= _SHORTER_ON_PAPER_PIXELS
    svg = vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
    # The charts share one page, in which an id may stand only once.
    return Markup(_CLIP_NAME.sub(rf"\g<1>chart{number}-", svg))


def _resource(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")
