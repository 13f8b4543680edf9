"""`outagelab compare`."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from outagelab.cli import deciding
from outagelab.cli import predicting as shared
from outagelab.cli.options import Json
from outagelab.cli.output import print_json, print_table, say, warn
from outagelab.cli.studying import Studied, with_study

if TYPE_CHECKING:
    from outagelab.api.compare import Comparison, Outcome


def register(app: typer.Typer) -> None:
    app.command()(with_study(compare))


def compare(
    studied: Studied,
    scenarios: Annotated[
        list[str],
        typer.Argument(metavar="SCENARIO...", help="Files, or names of those beside the network."),
    ],
    base: Annotated[
        str | None, typer.Option(metavar="FILE", help="A scenario that every side starts from.")
    ] = None,
    method: Annotated[
        Literal["analytic", "sequential"] | None,
        typer.Option(help="Default: analytic, which is exact, or sequential with --years."),
    ] = None,
    years: shared.Years = None,
    seed: shared.Seed = 0,
    threads: shared.Threads = None,
    scheduler: shared.Scheduler = None,
    target: shared.Targets = None,
    load_curves: shared.LoadCurves = False,
    discount_rate: deciding.DiscountRate = None,
    life_years: deciding.LifeYears = None,
    by: Annotated[
        Literal["feeder", "load_point"], typer.Option(help="The table to show beside the system's.")
    ] = "feeder",
    top: Annotated[
        int, typer.Option(metavar="N", min=1, help="Show the N rows of it that change most.")
    ] = 10,
    json: Json = False,
) -> None:
    """Show the indices before and after each scenario, and whether it pays."""
    from outagelab.api.compare import compare as run

    with shared.progress_bar("Comparing") as progress:
        result = run(
            studied.network,
            *scenarios,
            base=base,
            method=method,
            years=years,
            seed=seed,
            threads=threads,
            scheduler=scheduler,
            targets=shared.targets_of(target),
            discount_rate=discount_rate,
            life_years=life_years,
            load_curves=load_curves or None,
            **studied.options,
            progress=progress,
        )
    warn(result.notes)
    if json:
        print_json(result)
        return
    for outcome in result.scenarios:
        _print_outcome(result, outcome)
        _print_parts(outcome, by, top)
    deciding.print_appraisals([(o.name, o.appraisal) for o in result.scenarios if o.appraisal])
    _print_targets(result)
    shared.say_horizon(result.study.horizon_years)


def _print_outcome(result: "Comparison", outcome: "Outcome") -> None:
    years = getattr(result.before, "years", None)
    how = f"{years:,.0f} years simulated on common random numbers" if years else "expected values"
    title = f"{result.network} before and after {outcome.name}: {how}"
    deciding.print_indices(title, outcome.indices, result.currency)
    if outcome.capital_cost is not None:
        costs = [f"{name} ({outcome.currency})" for name in ("Capital", "Yearly")]
        rows = [
            (f"{number} {action}", items, km, *map(deciding.money_text, amounts))
            for number, (action, _, items, km, *amounts) in enumerate(outcome.changes.rows(), 1)
        ]
        total = map(deciding.money_text, (outcome.capital_cost, outcome.yearly_cost))
        print_table(
            "What it costs", ["Change", "Items", "km", *costs], [*rows, ("Total", "", "", *total)]
        )


def _print_parts(outcome: "Outcome", by: str, top: int) -> None:
    table = getattr(outcome, f"{by}s")
    names = (
        ("saifi", "saidi_hours")
        if by == "feeder"
        else ("failures_per_year", "outage_hours_per_year")
    )
    counts, hours = (table.filter(index=name).rows(named=True) for name in names)
    pairs = sorted(zip(counts, hours, strict=True), key=lambda pair: -abs(pair[1]["change"] or 0))
    if len(pairs) < 2:
        return
    rows = [
        (
            pair[0]["id"],
            *(
                cell
                for row in pair
                for cell in (
                    row["before"],
                    row["after"],
                    deciding.percent_text(row["change_percent"]),
                )
            ),
        )
        for pair in pairs[:top]
    ]
    words = ("SAIFI", "SAIDI (h)") if by == "feeder" else ("Failures/year", "Hours/year")
    name = by.replace("_", " ")
    title = f"By {name}" + (f": the {top} of {len(pairs):,} that change most" * (len(pairs) > top))
    print_table(
        title, [name.capitalize(), *(h for word in words for h in (word, "after", "%"))], rows
    )


def _print_targets(result: "Comparison") -> None:
    for name, side in [("Before", result.before), *((o.name, o.after) for o in result.scenarios)]:
        if distribution := getattr(side, "distribution", None):
            for index, target, chance, _ in distribution.targets.rows():
                words = shared.label(index, result.currency)
                say(f"{name}: {words} is above {target:g} in {chance:.2%} of years.")
