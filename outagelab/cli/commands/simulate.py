"""`outagelab simulate`."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from outagelab.cli import predicting as shared
from outagelab.cli import pricing
from outagelab.cli.options import DEFAULT_DB_PATH, Db, Json
from outagelab.cli.output import print_json, print_table, say, warn
from outagelab.errors import InputError, Problem

if TYPE_CHECKING:
    from outagelab.api.simulate import Simulation

_SPREAD_INDICES = ("saifi", "saidi_hours", "ens_kwh", "cost")
_SPREAD_COLUMNS = {"mean": "Mean", "p05": "5%", "p50": "Median", "p95": "95%", "p99": "99%"}


def register(app: typer.Typer) -> None:
    app.command()(simulate)


def simulate(
    network: shared.NetworkArgument,
    scenario: shared.ScenarioOption = None,
    method: Annotated[
        Literal["sequential", "multinomial"] | None,
        typer.Option(help="Default: sequential, or multinomial with --trials."),
    ] = None,
    years: Annotated[
        int | None, typer.Option(metavar="N", help="Years to simulate. Default: 10,000.")
    ] = None,
    trials: Annotated[
        int | None, typer.Option(metavar="N", help="Multinomial trials. Default: 1,000,000.")
    ] = None,
    precision: Annotated[
        float | None,
        typer.Option(metavar="SHARE", help="Stop at this relative standard error, such as 0.01."),
    ] = None,
    seed: Annotated[
        int, typer.Option(metavar="N", help="The same seed gives the same result.")
    ] = 0,
    threads: Annotated[
        int | None, typer.Option(metavar="N", help="Default: one for each core, up to 8.")
    ] = None,
    target: Annotated[
        list[str] | None,
        typer.Option(metavar="INDEX=VALUE", help="The chance of a year above it: saidi_hours=4."),
    ] = None,
    load_curves: Annotated[
        bool, typer.Option("--load-curves", help="Take the load at the hour of each outage.")
    ] = False,
    use_fits: shared.UseFits = False,
    fits_log: shared.FitsLog = None,
    horizon_years: shared.HorizonYears = None,
    momentary_minutes: shared.MomentaryMinutes = None,
    planned: shared.Planned = None,
    cut_set_order: shared.CutSetOrder = None,
    save: Annotated[bool, typer.Option("--save", help="Store the run with its inputs.")] = False,
    log: Annotated[
        str | None, typer.Option(metavar="NAME", help="Store the run, and its outages as this log.")
    ] = None,
    costs: pricing.Costs = None,
    default_sector: pricing.DefaultSector = None,
    price_as: pricing.PriceAs = None,
    load_factor: pricing.LoadFactor = None,
    payment: pricing.Payment = None,
    cost_per: pricing.CostPer = None,
    currency: pricing.Currency = None,
    by: shared.By = "feeder",
    top: shared.Top = 20,
    decimal: shared.Decimal = None,
    encoding: shared.Encoding = None,
    db: Db = DEFAULT_DB_PATH,
    json: Json = False,
) -> None:
    """Simulate a network, for estimates with errors and the spread of single years."""
    from outagelab.api.simulate import simulate as run

    table = pricing.open_costs(
        costs,
        default_sector,
        price_as,
        None,
        load_factor,
        payment,
        cost_per,
        currency,
        decimal=decimal,
        encoding=encoding,
    )
    opened = shared.open_network(network, decimal, encoding)
    with shared.progress_bar("Simulating") as progress:
        result = run(
            opened,
            method=method,
            years=years,
            trials=trials,
            precision=precision,
            seed=seed,
            threads=threads,
            targets=dict(map(_target, target or [])),
            scenario=scenario,
            costs=table,
            use_fits=fits_log or use_fits,
            horizon_years=horizon_years,
            momentary_minutes=momentary_minutes,
            planned=planned,
            load_curves=load_curves or None,
            cut_set_order=cut_set_order,
            save=save,
            log=log,
            db=db,
            progress=progress,
        )
    warn(result.notes)
    if json:
        print_json(result)
    else:
        _print_estimates(result)
        _print_distribution(result)
        shared.print_breakdown(result, by, top)
        if result.run_id is not None:
            say(f"Stored as run {result.run_id}" + (f", with the log {log!r}." if log else "."))


def _target(text: str) -> tuple[str, float]:
    index, _, value = text.partition("=")
    try:
        return index.strip(), float(value)
    except ValueError:
        remedy = "Write it like saidi_hours=4"
        raise InputError(Problem("not a target", remedy, field="--target", value=text)) from None


def _print_estimates(result: "Simulation") -> None:
    rows = []
    for index, value in result.system.to_dict().items():
        error = getattr(result.standard_error, index)
        low, high = getattr(result.interval.low, index), getattr(result.interval.high, index)
        if value is not None:
            texts = (shared.estimate_text(number, error) for number in (value, error, low, high))
            rows.append((shared.label(index, result.currency), *texts))
    length = f"{result.trials:,} trials" if result.trials else f"{result.years:,.0f} years"
    title = f"{result.network}: {length} simulated ({result.method}, seed {result.seed})"
    print_table(title, ["Index", "Estimate", "Standard error", "95% from", "to"], rows)


def _print_distribution(result: "Simulation") -> None:
    if (distribution := result.distribution) is None:
        return
    by_year = result.study.horizon_years > 1
    rows = [
        (
            shared.label(row["index"], result.currency) + (f", year {row['year']}" * by_year),
            *(row[column] for column in _SPREAD_COLUMNS),
        )
        for row in distribution.by_year.iter_rows(named=True)
        if row["index"] in _SPREAD_INDICES[: 2 if by_year else None]
    ]
    print_table("Single years", ["Index", *_SPREAD_COLUMNS.values()], rows)
    for index, target, chance, _ in distribution.targets.rows():
        say(f"{shared.label(index, result.currency)} is above {target:g} in {chance:.2%} of years.")
