"""`outagelab backtest`."""

from typing import Annotated, Any

import typer

from outagelab.cli.flags import common
from outagelab.cli.printing import output
from outagelab.cli.printing.progress import spinner


def backtest_command(
    log: common.Log = None,
    fit_until: Annotated[
        str | None,
        typer.Option(metavar="DATE", help="The last day to fit; by default 70% into the log."),
    ] = None,
    band: Annotated[float, typer.Option(metavar="P", help="The chance that a band holds.")] = 0.95,
    seed: Annotated[int, typer.Option(metavar="N", help="The seed of the bands.")] = 0,
    db: common.Db = common.DEFAULT_DB_PATH,
    json: common.Json = False,
) -> None:
    """Fit the log up to a day, forecast the rest, and compare with what happened."""
    from outagelab.api.lifetimes import backtest

    with spinner("Backtesting"):
        result = backtest(db=db, log=log, fit_until=fit_until, band=band, seed=seed)
    (output.print_json if json else print_backtest)(result)
    output.warn(result.notes)


def print_backtest(result: Any) -> None:
    headers = ["Observed", "Forecast", f"{100 * result.band:g}% band", "Inside"]
    years = result.by_year.filter(id=result.totals["id"][-1]).iter_rows(named=True)
    rows = ([str(row["year"]), row["role"], *_cells(row)] for row in years)
    output.print_table("Failures of the whole fleet", ["Year", "Causes", *headers], rows)
    rows = ([row["id"], row["role"], *_cells(row)] for row in result.totals.iter_rows(named=True))
    title = f"Failures after {result.fit_until}, up to {result.last_day}"
    output.print_table(title, ["Group", "Causes", *headers], rows)
    verdict = (
        "Passed: no total misses its forecast by more than chance explains."
        if result.passed
        else "Not passed: a total misses its forecast by more than chance explains."
    )
    output.say(f"{verdict} {result.share_inside:.0%} of the groups' years are inside their bands.")


def _cells(row: dict[str, Any]) -> list[Any]:
    band = f"{row['low']:,} to {row['high']:,}"
    return [row["observed"], f"{row['expected']:,.1f}", band, row["inside"]]
