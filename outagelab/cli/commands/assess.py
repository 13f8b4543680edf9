"""`outagelab assess`."""

import typer

from outagelab.cli import predicting as shared
from outagelab.cli.options import Json
from outagelab.cli.output import print_json, print_table, warn
from outagelab.cli.studying import Studied, with_study


def register(app: typer.Typer) -> None:
    app.command()(with_study(assess))


def assess(
    studied: Studied,
    scenario: shared.ScenarioOption = None,
    by: shared.By = "feeder",
    top: shared.Top = 20,
    json: Json = False,
) -> None:
    """Give the exact expected indices of a network."""
    from outagelab.api.assess import assess as run

    result = run(
        studied.network,
        scenario=scenario,
        **studied.options,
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
