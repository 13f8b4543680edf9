"""`outagelab assess`."""

import typer

from outagelab.cli import predicting as shared
from outagelab.cli import pricing
from outagelab.cli.options import DEFAULT_DB_PATH, Db, Json
from outagelab.cli.output import print_json, print_table, warn


def register(app: typer.Typer) -> None:
    app.command()(assess)


def assess(
    network: shared.NetworkArgument,
    scenario: shared.ScenarioOption = None,
    use_fits: shared.UseFits = False,
    fits_log: shared.FitsLog = None,
    horizon_years: shared.HorizonYears = None,
    momentary_minutes: shared.MomentaryMinutes = None,
    planned: shared.Planned = None,
    cut_set_order: shared.CutSetOrder = None,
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
    """Give the exact expected indices of a network."""
    from outagelab.api.assess import assess as run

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
    result = run(
        shared.open_network(network, decimal, encoding),
        scenario=scenario,
        costs=table,
        use_fits=fits_log or use_fits,
        horizon_years=horizon_years,
        momentary_minutes=momentary_minutes,
        planned=planned,
        cut_set_order=cut_set_order,
        db=db,
    )
    warn(result.notes)
    if json:
        print_json(result)
        return
    rows = [
        (shared.label(index, result.currency), shared.index_text(index, value))
        for index, value in result.system.to_dict().items()
        if value is not None
    ]
    title = f"{result.network}: expected values for {result.customers:,} customers"
    print_table(title, ["Index", "Value"], rows)
    shared.print_breakdown(result, by, top)
