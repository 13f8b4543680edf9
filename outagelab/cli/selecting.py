"""Options that choose rows of a stored log."""

from typing import Annotated

import typer

from outagelab.errors import InputError, Problem

_CHOICES = "include|exclude|only"

FromDate = Annotated[
    str | None,
    typer.Option("--from", metavar="DATE", help="The first day: 2018, 2018-03 or 2018-03-04."),
]
ToDate = Annotated[str | None, typer.Option("--to", metavar="DATE", help="The last day, included.")]
Planned = Annotated[str, typer.Option("--planned", metavar=_CHOICES, help="Planned outages.")]
MajorEventDays = Annotated[
    str, typer.Option("--major-event-days", metavar=_CHOICES, help="Outages of major event days.")
]
Where = Annotated[
    list[str] | None,
    typer.Option(
        "--where",
        metavar="COLUMN=VALUE",
        help="Keep rows with this value. Repeat it for more values or columns.",
    ),
]
MomentaryMinutes = Annotated[
    float | None,
    typer.Option(
        "--momentary-minutes",
        metavar="N",
        help="Only longer interruptions are sustained. A log's default is 5.",
    ),
]
By = Annotated[
    list[str] | None,
    typer.Option(
        "--by",
        metavar="COLUMN",
        help="year, month, feeder, region, cause, component, component_type or any kept column. "
        "Repeat it to group by several.",
    ),
]


def parse_pairs(pairs: list[str] | None, flag: str, form: str) -> list[tuple[str, str]]:
    """The two sides of each NAME=VALUE."""
    parts = [pair.partition("=") for pair in pairs or []]
    for name, equals, value in parts:
        if not (name and equals):
            remedy = f"Write it as {flag} {form}"
            raise InputError(Problem("a part is missing", remedy, value=name + equals + value))
    return [(name.strip(), value.strip()) for name, _, value in parts]


def parse_where(pairs: list[str] | None) -> dict[str, list[str]]:
    """The `where` of the API, from the repeated flag."""
    where: dict[str, list[str]] = {}
    for column, value in parse_pairs(pairs, "--where", "COLUMN=VALUE"):
        where.setdefault(column, []).append(value)
    return where
