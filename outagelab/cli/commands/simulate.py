"""`outagelab simulate`."""

from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from outagelab.cli.endings import end_if_interrupted
from outagelab.cli.flags import pricing, sampling, study
from outagelab.cli.flags.common import Json
from outagelab.cli.flags.grouping import with_flags
from outagelab.cli.printing import predictions
from outagelab.cli.printing.numbers import estimate_text
from outagelab.cli.printing.output import print_json, print_table, say, warn
from outagelab.cli.printing.progress import progress_bar

if TYPE_CHECKING:
    from outagelab.api.simulate import Simulation

_SPREAD_INDICES = ("saifi", "saidi_hours", "ens_kwh", "cost", "saici")


@with_flags(
    study.network_flags,
    sampling.sampling_flags,
    study.scenario_flag,
    study.load_curves_flag,
    study.study_flags,
    pricing.cost_flags,
)
def simulate_command(
    method: Annotated[
        Literal["sequential", "multinomial"] | None,
        sampling.flag(None, "Default: sequential, or multinomial with --trials."),
    ] = None,
    trials: Annotated[
        int | None, sampling.flag("N", "Multinomial trials. Default: 1,000,000.")
    ] = None,
    precision: Annotated[
        float | None, sampling.flag("SHARE", "Stop at this relative standard error, such as 0.01.")
    ] = None,
    save: Annotated[bool, typer.Option("--save", help="Store the run with its inputs.")] = False,
    save_log: Annotated[
        str | None, typer.Option(metavar="NAME", help="Store the run, and its outages as this log.")
    ] = None,
    by: study.By = "feeder",
    top: study.Top = 20,
    json: Json = False,
    **options: Any,
) -> None:
    """Simulate a network, for estimates with errors and the spread of single years."""
    from outagelab.api.simulate import simulate

    with progress_bar("Simulating") as progress:
        result = simulate(
            method=method,
            trials=trials,
            precision=precision,
            save=save,
            save_log=save_log,
            progress=progress,
            **options,
        )
    warn(result.notes)
    if json:
        print_json(result)
    else:
        _print_estimates(result)
        _print_distribution(result)
        predictions.print_breakdown(result, by, top)
        if result.run_id is not None:
            with_log = f", with the log {result.log!r}" if result.log else ""
            say(f"Stored as run {result.run_id}{with_log}.")
    end_if_interrupted(result)


def _print_estimates(result: "Simulation") -> None:
    rows = []
    for index, value in result.system.to_dict().items():
        error = getattr(result.standard_error, index)
        low, high = getattr(result.interval.low, index), getattr(result.interval.high, index)
        if value is not None:
            texts = (estimate_text(number, error) for number in (value, error, low, high))
            rows.append((predictions.label(index, result.currency), *texts))
    length = f"{result.trials:,} trials" if result.trials else f"{result.years:,.0f} years"
    title = f"{result.network}: {length} simulated ({result.method}, seed {result.seed})"
    print_table(title, ["Index", "Estimate", "Standard error", "95% from", "to"], rows)


def _print_distribution(result: "Simulation") -> None:
    if (distribution := result.distribution) is None:
        return
    by_year = result.study.horizon_years > 1
    rows = [
        (
            predictions.label(row["index"], result.currency) + (f", year {row['year']}" * by_year),
            *(row[column] for column in predictions.SPREAD_COLUMNS),
        )
        for row in distribution.by_year.iter_rows(named=True)
        if row["index"] in _SPREAD_INDICES[: 2 if by_year else None]
    ]
    print_table("Single years", ["Index", *predictions.SPREAD_COLUMNS.values()], rows)
    predictions.say_targets(result)
