"""The options of the commands that work on a network or, without one, on the stored log."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any, Literal

import typer

from outagelab.cli.options import Log
from outagelab.cli.predicting import ScenarioOption, Threads, open_network
from outagelab.cli.pricing import KwPerCustomer, open_costs
from outagelab.cli.selecting import FromDate, ToDate, Where, parse_where
from outagelab.cli.studying import with_study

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


def _flags(
    network: OptionalNetwork = None,
    scenario: ScenarioOption = None,
    years: Years = None,
    seed: Seed = None,
    threads: Threads = None,
    log: Log = None,
    from_date: FromDate = None,
    to_date: ToDate = None,
    where: Where = None,
    planned: Planned = None,
    major_event_days: MajorEventDays = None,
    momentary_minutes: MomentaryMinutes = None,
    customers_served: CustomersServed = None,
    kw_per_customer: KwPerCustomer = None,
) -> None:
    """The flags that come on top of a study's, or in their place."""


def with_evidence(command: Callable[..., None]) -> Callable[..., None]:
    """The command with all these flags. Its first parameter gets them as the API's keywords."""
    mine = inspect.signature(_flags).parameters
    of_study = inspect.signature(with_study(lambda studied: None)).parameters
    network, *common = (*mine.values(), *(p for name, p in of_study.items() if name not in mine))
    _, *own = inspect.signature(command).parameters.values()

    def run(**given: Any) -> None:
        flags = {parameter.name: given.pop(parameter.name) for parameter in (network, *common)}
        command(_keywords(flags), **given)

    parameters = [network, *own, *common]
    run.__name__, run.__doc__ = command.__name__, command.__doc__
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _keywords(flags: dict[str, Any]) -> dict[str, Any]:
    reading = {name: flags.pop(name) for name in ("decimal", "encoding")}
    costs = open_costs(**{name: flags.pop(name) for name in _PRICING}, **reading)
    network, fits_log = flags["network"], flags.pop("fits_log")
    return flags | {
        "network": None if network is None else open_network(network, **reading),
        "costs": costs,
        "use_fits": fits_log or flags["use_fits"],
        "where": parse_where(flags["where"]),
    }
