"""`outagelab forecast`."""

from typing import Annotated, Any

import typer

from outagelab.cli.flags import common
from outagelab.cli.printing import output
from outagelab.cli.printing.progress import spinner


def forecast_command(
    network: Annotated[
        str | None,
        typer.Argument(metavar="[NETWORK]", help="Also forecast this network's SAIFI and SAIDI."),
    ] = None,
    log: common.Log = None,
    years: Annotated[int, typer.Option(metavar="N", help="How many years ahead.")] = 10,
    band: Annotated[float, typer.Option(metavar="P", help="The chance that a band holds.")] = 0.95,
    fit_uncertainty: Annotated[
        bool, typer.Option(help="Let the bands include the uncertainty of the fit.")
    ] = True,
    service_level: Annotated[
        float, typer.Option(metavar="P", help="The chance that the spares are enough.")
    ] = 0.95,
    lead_time_days: Annotated[
        float, typer.Option(metavar="N", help="The time that the spares must last.")
    ] = 365,
    seed: Annotated[int, typer.Option(metavar="N", help="The seed of the bands.")] = 0,
    db: common.Db = common.DEFAULT_DB_PATH,
    json: common.Json = False,
) -> None:
    """Forecast failures and spares from the stored fit and today's ages."""
    from outagelab.api.forecast import forecast

    with spinner("Forecasting"):
        result = forecast(
            network,
            db=db,
            log=log,
            years=years,
            band=band,
            fit_uncertainty=fit_uncertainty,
            service_level=service_level,
            lead_time_days=lead_time_days,
            seed=seed,
        )
    (output.print_json if json else print_forecast)(result)
    output.warn(result.notes)


def print_forecast(result: Any) -> None:
    settings = result.settings
    bands = f"with {100 * settings.band:g}% bands"
    headers = ["Group", "Equipment failures", "Outside causes"]
    spares = f"Spares for {settings.lead_time_days:g} days at {100 * settings.service_level:g}%"
    first_year = result.by_year.filter(year=1).iter_rows(named=True)
    rows = ([row["id"], *_failures(row), row["spares"]] for row in first_year)
    output.print_table(f"The year after {result.ages_on}, {bands}", [*headers, spares], rows)
    if settings.years > 1:
        rows = ([row["id"], *_failures(row)] for row in result.totals.iter_rows(named=True))
        output.print_table(f"All {settings.years} years", headers, rows)
        fleet = result.by_year.filter(id=result.totals["id"][-1]).iter_rows(named=True)
        rows = ([row["year"], *_failures(row)] for row in fleet)
        output.print_table("The whole fleet by year", ["Year", *headers[1:]], rows)
    if result.indices is not None:
        rows = (
            [
                row["year"],
                *(_banded(row, index, ".3f", ".2f") for index in ("saifi", "saidi_hours")),
            ]
            for row in result.indices.iter_rows(named=True)
        )
        output.print_table(f"The network, {bands}", ["Year", "SAIFI", "SAIDI (h)"], rows)


def _failures(row: dict[str, Any]) -> list[str]:
    return [_banded(row, name, ",.1f", ",") for name in ("equipment_failures", "outside_failures")]


def _banded(row: dict[str, Any], name: str, mean_format: str, end_format: str) -> str:
    if row[name] is None:
        return "-"
    low, high = (format(row[f"{name}_{end}"], end_format) for end in ("low", "high"))
    return f"{row[name]:{mean_format}} ({low} to {high})"
