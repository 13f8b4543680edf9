"""`outagelab cost`."""

from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from outagelab.cli import evidence, predicting
from outagelab.cli.evidence import percent
from outagelab.cli.options import Json
from outagelab.cli.output import cell_text, print_json, print_table, say, warn

if TYPE_CHECKING:
    from outagelab.api.cost import Costs

_FIGURES = {"cost": "Cost", "saici": "SAICI (per customer)", "payments": "Payments, in the cost"}
_SPREAD = {"mean": "Mean", "p05": "5%", "p50": "Median", "p95": "95%", "p99": "99%"}
_USUAL_TABLES = ("sector", "feeder", "cause")
_MOST_YEARS_LISTED = 30


def register(app: typer.Typer) -> None:
    app.command()(evidence.with_evidence(cost))


def cost(
    options: dict[str, Any],
    by: Annotated[
        Literal["sector", "feeder", "load_point", "component", "type", "cause"] | None,
        typer.Option(help="The table to show. Default: sector, feeder and cause."),
    ] = None,
    top: predicting.Top = 10,
    method: Annotated[
        evidence.Method | None,
        typer.Option(help="For a network. Default: exact means, with a simulated spread."),
    ] = None,
    load_curves: Annotated[
        bool, typer.Option("--load-curves", help="Take the load at the hour of each outage.")
    ] = False,
    trials: evidence.Trials = None,
    json: Json = False,
) -> None:
    """Give the cost of interruptions and SAICI, for a network or for the stored log."""
    from outagelab.api.cost import cost as run

    result = run(load_curves=load_curves or None, method=method, trials=trials, **options)
    warn(result.notes)
    if json:
        print_json(result)
        return
    _print_totals(result)
    for name in [by] if by else _USUAL_TABLES:
        _print_groups(result, name, top, is_asked=by is not None)
    _print_years(result)
    say(f"Prices: {result.cost_table}")


def _print_totals(result: "Costs") -> None:
    beside = result.standard_error or result.whole_period
    rows = []
    for name, label in _FIGURES.items():
        value, other = getattr(result.system, name), getattr(beside, name, None)
        cells = [value, other] if beside else [value]
        if result.standard_error:
            cells = [predicting.estimate_text(cell, other) for cell in cells]
        if value is not None or name != "payments":
            rows.append((label, *cells))
    extra = ["Standard error" if result.standard_error else "Whole period"] * bool(beside)
    length = "exact expectation" if result.source == "analytic" else _length(result)
    simulated = " simulated" * bool(result.standard_error)
    title = f"{result.name}: {length}{simulated}, in {result.currency}"
    print_table(title, ["", "Per year", *extra], rows)


def _length(result: "Costs") -> str:
    return f"{cell_text(result.years, 4)} years"


def _print_groups(result: "Costs", by: str, top: int, *, is_asked: bool) -> None:
    groups, name = getattr(result, f"{by}s"), by.replace("_", " ")
    if groups.is_empty():
        if is_asked:
            say(f"No selected row has a {name}.")
        return
    is_own = groups["customers"].count() > 0
    saici = "saici" if is_own else "saici_contribution"
    rows = [
        ("(empty)" if group is None else group, amount, percent(share), each)
        for group, amount, share, each in groups.head(min(top, groups.height))[
            "id", "cost", "share", saici
        ].rows()
    ]
    part = f": the dearest {top:,} of {groups.height:,}" * (groups.height > top)
    last = "Per own customer" if is_own else "Part of SAICI"
    headers = [name.capitalize(), f"{result.currency}/year", "Share", last]
    print_table(f"By {name}{part}", headers, rows)


def _print_years(result: "Costs") -> None:
    if 0 < result.by_year.height <= _MOST_YEARS_LISTED:
        rows = [
            (str(year), amount, saici, percent(share))
            for year, amount, saici, share in result.by_year.rows()
        ]
        print_table("By year", ["Year", result.currency, "SAICI", "Of the year covered"], rows)
    elif result.percentiles is not None:
        spread = result.percentiles.select("index", *_SPREAD).rows()
        labelled = [(_FIGURES[index], *values) for index, *values in spread]
        print_table(
            f"Single years, from {_length(result)} simulated"
            if result.source != "log"
            else "Single years",
            ["", *_SPREAD.values()],
            labelled,
        )
