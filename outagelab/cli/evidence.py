"""The options of the commands that work on a network or, without one, on the stored log."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

import typer

from outagelab.cli.predicting import open_network
from outagelab.cli.pricing import open_costs
from outagelab.cli.selecting import parse_where

_PASSED_ON = (
    *("method", "trials", "years", "seed", "threads", "scenario", "horizon_years", "cut_set_order"),
    *("planned", "momentary_minutes", "db", "log", "from_date", "to_date", "major_event_days"),
    "customers_served",
)
_PRICING = (
    *("costs", "default_sector", "price_as", "kw_per_customer", "load_factor", "payment"),
    *("cost_per", "currency"),
)

OptionalNetwork = Annotated[
    str | None,
    typer.Argument(
        metavar="[NETWORK]",
        help="A folder, a workbook, or a sample such as rbts_bus2. Default: the stored log.",
    ),
]
Method = Literal["analytic", "multinomial", "sequential"]
Trials = Annotated[int | None, typer.Option(metavar="N", help="Draw N multinomial trials.")]
Years = Annotated[int | None, typer.Option(metavar="N", help="Simulate N years one by one.")]
Seed = Annotated[int | None, typer.Option(metavar="N", help="The simulation's seed. Default: 0.")]
Threads = Annotated[
    int | None, typer.Option(metavar="N", help="Default: one for each core, up to 8.")
]
Planned = Annotated[
    Literal["include", "exclude", "only"] | None,
    typer.Option(help="Planned outages; `only` is for logs. Default: include."),
]
MajorEventDays = Annotated[
    Literal["include", "exclude", "only"] | None,
    typer.Option(help="A log's outages of major event days. Default: include."),
]
MomentaryMinutes = Annotated[
    float | None,
    typer.Option(
        metavar="N", help="Only longer interruptions are sustained. Default: 5 in a real log."
    ),
]
CustomersServed = Annotated[
    float | None, typer.Option(metavar="N", help="In place of the log's stored count.")
]


def percent(share: float | None) -> str:
    return "-" if share is None else f"{share * 100:.3g}%" if share < 0.1 else f"{share:.1%}"


def options_among(flags: Mapping[str, Any]) -> dict[str, Any]:
    """The network, the costs and the other shared options of the API, from a command's flags."""
    files = {name: flags[name] for name in ("decimal", "encoding")}
    network = flags["network"]
    return {
        **{name: flags[name] for name in _PASSED_ON if name in flags},
        "network": None if network is None else open_network(network, **files),
        "costs": open_costs(**{name: flags[name] for name in _PRICING}, **files),
        "use_fits": flags["fits_log"] or flags["use_fits"],
        "where": parse_where(flags["where"]),
    }
