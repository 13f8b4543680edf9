"""`outagelab simulate`."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from outagelab.cli import predicting as shared
from outagelab.cli.options import Json
from outagelab.cli.output import print_json, print_table, say, warn
from outagelab.cli.studying import Studied, with_study

if TYPE_CHECKING:
    from outagelab.api.simulate import Simulation

_SPREAD_INDICES = ("saifi", "saidi_hours", "ens_kwh", "cost")
_SPREAD_COLUMNS = {"mean": "Mean", "p05": "5%", "p50": "Median", "p95": "95%", "p99": "99%"}


def register(app: typer.Typer) -> None:
    app.command()(with_study(simulate))


def simulate(
    studied: Studied,
    scenario: shared.ScenarioOption = None,
    method: Annotated[
        Literal["sequential", "multinomial"] | None,
        typer.Option(help="Default: sequential, or multinomial with --trials."),
    ] = None,
    years: shared.Years = None,
    trials: Annotated[
        int | None, typer.Option(metavar="N", help="Multinomial trials. Default: 1,000,000.")
    ] = None,
    precision: Annotated[
        float | None,
        typer.Option(metavar="SHARE", help="Stop at this relative standard error, such as 0.01."),
    ] = None,
    seed: shared.Seed = 0,
    threads: shared.Threads = None,
    scheduler: shared.Scheduler = None,
    target: shared.Targets = None,
    load_curves: shared.LoadCurves = False,
    save: Annotated[bool, typer.Option("--save", help="Store the run with its inputs.")] = False,
    log: Annotated[
        str | None, typer.Option(metavar="NAME", help="Store the run, and its outages as this log.")
    ] = None,
    by: shared.By = "feeder",
    top: shared.Top = 20,
    json: Json = False,
) -> None:
    """Simulate a network, for estimates with errors and the spread of single years."""
    from outagelab.api.simulate import simulate as run

    with shared.progress_bar("Simulating") as progress:
        result = run(
            studied.network,
            method=method,
            years=years,
            trials=trials,
            precision=precision,
            seed=seed,
            threads=threads,
            scheduler=scheduler,
            targets=shared.targets_of(target),
            scenario=scenario,
            load_curves=load_curves or None,
            save=save,
            log=log,
            **studied.options,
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
