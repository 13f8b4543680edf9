"""The flags that name a network and say how to study it."""

from typing import Annotated, Any, Literal

import typer

from outagelab.cli.flags.common import DEFAULT_DB_PATH, Db, Decimal, Encoding, top_flag, under

_study = under("The study of a network")
_limit = under("Power flow")
_money = under("Costs")

NETWORK_HELP = "A folder, a workbook, or a sample such as rbts_bus2."

Network = Annotated[str, typer.Argument(metavar="NETWORK", help=NETWORK_HELP)]
Scenario = Annotated[
    str | None, _study("FILE", "A scenario file, or the name of one beside the network.")
]
LoadCurves = Annotated[
    bool, _study(None, "Simulate with the load at the hour of each outage.", "--load-curves")
]
DiscountRate = Annotated[float | None, _money("SHARE", "The real rate a year. Default: 0.05.")]
LifeYears = Annotated[int | None, _money("N", "How long the changes last. Default: 30.")]
By = Annotated[
    Literal["feeder", "sector", "load_point", "component", "cause"],
    typer.Option(help="The table to show beside the system's indices."),
]
Top = Annotated[int, top_flag("Show the N worst rows of that table.")]


def network_flags(
    network: Network, decimal: Decimal = None, encoding: Encoding = None
) -> dict[str, Any]:
    from outagelab.api.networks import load_network

    return {"network": load_network(network, decimal=decimal, encoding=encoding)}


def scenario_flag(scenario: Scenario = None) -> dict[str, Any]:
    return {"scenario": scenario}


def load_curves_flag(load_curves: LoadCurves = False) -> dict[str, Any]:
    # None leaves the choice to the scenario.
    return {"load_curves": load_curves or None}


def study_flags(
    use_fits: Annotated[
        bool, _study(None, "Take rates, ages and repair times from the stored fit.", "--use-fits")
    ] = False,
    log: Annotated[
        str | None, _study("NAME", "The log whose fit to use, where there are several.")
    ] = None,
    horizon_years: Annotated[
        int | None, _study("N", "Average over the next N years from today's ages. Default: 1.")
    ] = None,
    momentary_minutes: Annotated[
        float | None, _study("N", "Count interruptions up to this long in MAIFI. Default: none.")
    ] = None,
    planned: Annotated[
        Literal["include", "exclude"] | None, _study(None, "Maintenance outages. Default: include.")
    ] = None,
    cut_set_order: Annotated[
        int | None, _study("N", "The most faults that overlap on closed loops. Default: 2.")
    ] = None,
    power_flow: Annotated[
        bool | None, _limit(None, "Check each transfer through a tie by an AC power flow.")
    ] = None,
    power_flow_load: Annotated[
        Literal["peak", "average"] | None, _limit(None, "The load to carry. Default: peak.")
    ] = None,
    min_voltage_pu: Annotated[
        float | None, _limit("N", "The lowest voltage. Default: 0.9.")
    ] = None,
    max_voltage_pu: Annotated[
        float | None, _limit("N", "The highest voltage. Default: 1.1.")
    ] = None,
    max_loading: Annotated[float | None, _limit("N", "Most flow over rating. Default: 1.")] = None,
    db: Db = DEFAULT_DB_PATH,
) -> dict[str, Any]:
    return dict(locals())
