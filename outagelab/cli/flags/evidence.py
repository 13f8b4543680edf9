"""The flags of the commands that work on a network or, without one, on the stored log."""

from typing import Annotated, Any, Literal

import typer

from outagelab.cli.flags import pricing, sampling, selection, study
from outagelab.cli.flags.common import Decimal, Encoding, Log

Method = Annotated[
    Literal["analytic", "multinomial", "sequential"] | None,
    sampling.flag(None, "Default: analytic, which is exact."),
]
Trials = Annotated[int | None, sampling.flag("N", "Draw N multinomial trials.")]


def _network_or_log(
    network: Annotated[
        str | None,
        typer.Argument(metavar="[NETWORK]", help=f"{study.NETWORK_HELP} Default: the stored log."),
    ] = None,
    log: Log = None,
    planned: Annotated[
        selection.Choice | None,
        typer.Option(help="Planned outages; `only` is for logs. Default: include."),
    ] = None,
    momentary_minutes: selection.MomentaryMinutes = None,
    from_date: selection.FromDate = None,
    to_date: selection.ToDate = None,
    where: selection.Where = None,
    major_event_days: Annotated[
        selection.Choice | None, selection.flag(None, "Outages on those days. Default: include.")
    ] = None,
    customers_served: Annotated[
        str | None, selection.flag("N", "In place of the log's stored count.")
    ] = None,
    years: Annotated[int | None, sampling.flag("N", "Simulate N years one by one.")] = None,
    seed: Annotated[int | None, sampling.flag("N", "The simulation's seed. Default: 0.")] = None,
    threads: sampling.Threads = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
) -> dict[str, Any]:
    keywords = {name: value for name, value in locals().items() if name not in _READING}
    opened = {} if network is None else study.network_flags(network, decimal, encoding)
    return keywords | opened | {"where": selection.parse_where(where)}


_READING = ("decimal", "encoding")

GROUPS = (_network_or_log, study.scenario_flag, study.study_flags, pricing.log_cost_flags)
