"""The flags that choose rows of a stored log."""

from typing import Annotated, Literal

import typer

from outagelab.cli.flags.common import under
from outagelab.cli.flags.pairs import parse_pairs

flag = under("Rows of the log")

Choice = Literal["include", "exclude", "only"]

FromDate = Annotated[
    str | None, flag("DATE", "The first day: 2018, 2018-03 or 2018-03-04.", "--from")
]
ToDate = Annotated[str | None, flag("DATE", "The last day, included.", "--to")]
Planned = Annotated[Choice, flag(None, "Planned outages.")]
MajorEventDays = Annotated[Choice, flag(None, "Outages of major event days.")]
Where = Annotated[
    list[str] | None,
    flag(
        "COLUMN=VALUE",
        "Keep rows with this value, or with != leave them out. Repeat it for more values or "
        "columns.",
    ),
]
MomentaryMinutes = Annotated[
    float | None,
    typer.Option(
        metavar="N", help="Only longer interruptions are sustained. A log's default is 5."
    ),
]
By = Annotated[
    list[str] | None,
    typer.Option(
        metavar="COLUMN",
        help="year, month, feeder, region, cause, component, component_type or any kept column. "
        "Repeat it to group by several.",
    ),
]


def parse_where(pairs: list[str] | None) -> dict[str, list[str]]:
    """The `where` of the API, from the repeated flag."""
    where: dict[str, list[str]] = {}
    for column, value in parse_pairs(pairs, "--where", "COLUMN=VALUE"):
        where.setdefault(f"{column}=" if column.endswith("!") else column, []).append(value)
    return where
