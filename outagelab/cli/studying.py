"""The network and the options of a study, declared once for the commands that take them all."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from outagelab.cli import predicting as shared
from outagelab.cli import pricing
from outagelab.cli.options import DEFAULT_DB_PATH, Db

if TYPE_CHECKING:
    from outagelab.api.networks import Network


@dataclass(frozen=True)
class Studied:
    """`options` are keywords of `assess` and its like; `reading` those of any further table."""

    network: "Network"
    options: dict[str, Any]
    reading: dict[str, str | None]


def _limit(words: str) -> Any:
    return typer.Option(metavar="N", help=f"With --power-flow: {words}")


def _studied(
    network: shared.NetworkArgument,
    use_fits: shared.UseFits = False,
    fits_log: shared.FitsLog = None,
    horizon_years: shared.HorizonYears = None,
    momentary_minutes: shared.MomentaryMinutes = None,
    planned: shared.Planned = None,
    cut_set_order: shared.CutSetOrder = None,
    power_flow: Annotated[
        bool | None, typer.Option(help="Check each transfer through a tie by an AC power flow.")
    ] = None,
    power_flow_load: Annotated[
        Literal["peak", "average"] | None,
        typer.Option(help="With --power-flow: the load to carry. Default: peak."),
    ] = None,
    min_voltage_pu: Annotated[float | None, _limit("the lowest voltage. Default: 0.9.")] = None,
    max_voltage_pu: Annotated[float | None, _limit("the highest voltage. Default: 1.1.")] = None,
    max_loading: Annotated[float | None, _limit("most flow over rating. Default: 1.")] = None,
    costs: pricing.Costs = None,
    default_sector: pricing.DefaultSector = None,
    price_as: pricing.PriceAs = None,
    load_factor: pricing.LoadFactor = None,
    payment: pricing.Payment = None,
    cost_per: pricing.CostPer = None,
    currency: pricing.Currency = None,
    decimal: shared.Decimal = None,
    encoding: shared.Encoding = None,
    db: Db = DEFAULT_DB_PATH,
) -> Studied:
    reading: dict[str, str | None] = {"decimal": decimal, "encoding": encoding}
    table = pricing.open_costs(
        costs, default_sector, price_as, None, load_factor, payment, cost_per, currency, **reading
    )
    options = {
        "use_fits": fits_log or use_fits,
        "costs": table,
        "db": db,
        "horizon_years": horizon_years,
        "momentary_minutes": momentary_minutes,
        "planned": planned,
        "cut_set_order": cut_set_order,
        "power_flow": power_flow,
        "power_flow_load": power_flow_load,
        "min_voltage_pu": min_voltage_pu,
        "max_voltage_pu": max_voltage_pu,
        "max_loading": max_loading,
    }
    return Studied(shared.open_network(network, decimal, encoding), options, reading)


def with_study(command: Callable[..., None]) -> Callable[..., None]:
    """The command with NETWORK and the study's options in place of its first parameter."""
    network, *common = inspect.signature(_studied).parameters.values()
    _, *own = inspect.signature(command).parameters.values()

    def run(**given: Any) -> None:
        studied = _studied(**{p.name: given.pop(p.name) for p in (network, *common)})
        command(studied, **given)

    parameters = [network, *own, *common]
    run.__name__, run.__doc__ = command.__name__, command.__doc__
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
