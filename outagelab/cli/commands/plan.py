"""`outagelab plan`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from outagelab.cli.flags import pricing, study
from outagelab.cli.flags.common import Decimal, Encoding, Json, Overwrite, parse_amount, top_flag
from outagelab.cli.flags.grouping import with_flags
from outagelab.cli.printing import changes, predictions
from outagelab.cli.printing.numbers import money_text
from outagelab.cli.printing.output import print_json, print_table, say, warn
from outagelab.cli.printing.progress import progress_bar

if TYPE_CHECKING:
    from outagelab.api.plan import Plan

_CURVE_ROWS = 12


@with_flags(study.network_flags, study.scenario_flag, study.study_flags, pricing.cost_flags)
def plan_command(
    budget: Annotated[
        float | None,
        typer.Option(
            metavar="AMOUNT",
            help="The most to spend, in the measures' currency.",
            parser=parse_amount,
        ),
    ] = None,
    devices: Annotated[
        int | None, typer.Option(metavar="N", help="The most devices to add or upgrade.")
    ] = None,
    measures: Annotated[
        str | None,
        typer.Option(
            metavar="FILE",
            help="The measures and their unit costs. Default: reclosers, or with --budget "
            "the network's scenarios/measures.csv.",
        ),
    ] = None,
    objective: Annotated[
        Literal["saidi", "saifi", "ens", "cost"], typer.Option(help="What to reduce.")
    ] = "saidi",
    search: Annotated[
        Literal["auto", "exhaustive", "greedy"],
        typer.Option(help="auto tries every plan where they are few."),
    ] = "auto",
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the plan as a scenario file.")
    ] = None,
    overwrite: Overwrite = False,
    discount_rate: study.DiscountRate = None,
    life_years: study.LifeYears = None,
    top: Annotated[int, top_flag("Show the first N steps.")] = 30,
    json: Json = False,
    decimal: Decimal = None,
    encoding: Encoding = None,
    **options: Any,
) -> None:
    """Find the measures that do most for a budget or a number of devices."""
    from outagelab.api.plan import load_measures, plan

    offered = None
    if measures is not None:
        offered = load_measures(
            measures, network=options["network"], decimal=decimal, encoding=encoding
        )
    with progress_bar("Searching") as progress:
        result = plan(
            budget=budget,
            devices=devices,
            measures=offered,
            objective=objective,
            search=search,
            out=out,
            overwrite=overwrite,
            discount_rate=discount_rate,
            life_years=life_years,
            progress=progress,
            **options,
        )
    warn(result.notes)
    if json:
        print_json(result)
        return
    _print_steps(result, top)
    _print_curve(result)
    changes.print_indices("Before and after: expected values", result.indices, result.currency)
    changes.print_appraisals([("plan", result.appraisal)] if result.appraisal else [])
    predictions.say_horizon(result.study.horizon_years)
    say(_search_text(result))
    say(f"Written to {result.out}." if result.out else "--out FILE writes it as a scenario.")


def _print_steps(result: "Plan", top: int) -> None:
    money = (
        {}
        if result.spend is None
        else {"spend": f"Spend ({result.currency})", "total_spend": "In all"}
    )
    headers = ["Step", "Measure", "Where", "Feeder", *money.values()]
    rows = [
        (
            *(row[name] for name in ("step", "measure", "item", "feeder")),
            *(money_text(row[name]) for name in money),
            *(row[name] for name in ("benefit", "value")),
        )
        for row in result.steps.head(top).iter_rows(named=True)
    ]
    title = f"{result.network}: the plan, in the order to build it"
    if result.steps.height > top:
        title += f" (the first {top} of {result.steps.height:,} steps)"
    print_table(
        title, [*headers, "Benefit", predictions.label(result.index, result.currency)], rows
    )


def _print_curve(result: "Plan") -> None:
    curve = result.curve.rows(named=True)
    picks = sorted({round(n * (len(curve) - 1) / _CURVE_ROWS) for n in range(_CURVE_ROWS + 1)})
    rows = [
        (
            row["measures"],
            money_text(row["spend"]),
            row["value"],
            f"{row['benefit_percent'] or 0:.1f}%",
        )
        for row in (curve[n] for n in picks)
    ]
    headers = ["Measures", "Spend", predictions.label(result.index, result.currency), "Reduction"]
    how = "the best plan at each" if result.search == "exhaustive" else "along the steps"
    print_table(f"Benefit against spend: {how}", headers, rows)


def _search_text(result: "Plan") -> str:
    if result.search == "exhaustive":
        proviso = " without the power flow" * result.study.power_flow
        return (
            f"The search was exhaustive over {result.candidates:,} candidates, "
            f"so no plan of them is better{proviso}."
        )
    return (
        f"The search was greedy with exchanges among {result.candidates:,} candidates, "
        "so a better plan may exist."
    )
