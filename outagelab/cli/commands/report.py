"""`outagelab report`."""

from pathlib import Path
from typing import Annotated

import typer

from outagelab.cli import evidence, predicting, pricing, selecting
from outagelab.cli.options import DEFAULT_DB_PATH, Db, Json, Log
from outagelab.cli.output import print_json, say, warn


def register(app: typer.Typer) -> None:
    app.command()(report)


def report(
    network: evidence.OptionalNetwork = None,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The file to write.")] = Path(
        "report.html"
    ),
    title: Annotated[str | None, typer.Option(metavar="TEXT", help="The report's heading.")] = None,
    with_log: Annotated[
        bool, typer.Option("--with-log", help="Report on the stored log beside the network.")
    ] = False,
    years: evidence.Years = None,
    seed: evidence.Seed = None,
    threads: evidence.Threads = None,
    scenario: predicting.ScenarioOption = None,
    use_fits: predicting.UseFits = False,
    fits_log: predicting.FitsLog = None,
    horizon_years: predicting.HorizonYears = None,
    cut_set_order: predicting.CutSetOrder = None,
    planned: evidence.Planned = None,
    momentary_minutes: evidence.MomentaryMinutes = None,
    log: Log = None,
    from_date: selecting.FromDate = None,
    to_date: selecting.ToDate = None,
    major_event_days: evidence.MajorEventDays = None,
    where: selecting.Where = None,
    customers_served: evidence.CustomersServed = None,
    costs: pricing.Costs = None,
    default_sector: pricing.DefaultSector = None,
    price_as: pricing.PriceAs = None,
    kw_per_customer: pricing.KwPerCustomer = None,
    load_factor: pricing.LoadFactor = None,
    payment: pricing.Payment = None,
    cost_per: pricing.CostPer = None,
    currency: pricing.Currency = None,
    decimal: predicting.Decimal = None,
    encoding: predicting.Encoding = None,
    db: Db = DEFAULT_DB_PATH,
    json: Json = False,
) -> None:
    """Write a report on the stored log, a network or both, as one HTML file."""
    from outagelab.api.report import report as run

    options = evidence.options_among(locals())
    options["log"] = log or with_log
    result = run(out=out, title=title, **options)
    warn(result.notes)
    if json:
        print_json(result)
    else:
        say(f"Wrote {result.out}. Open it in a browser, where it also prints or saves as PDF.")
