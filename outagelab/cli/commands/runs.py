"""`outagelab runs`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from outagelab.cli.flags.common import DEFAULT_DB_PATH, Db, Json, Overwrite
from outagelab.cli.printing import predictions
from outagelab.cli.printing.output import print_json, print_table, say
from outagelab.errors import InputError, Problem


def runs_command(
    run_id: Annotated[
        int | None, typer.Argument(metavar="[RUN]", max=2**31 - 1, help="Show this run.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Write the run's network here, or to an .xlsx file."),
    ] = None,
    overwrite: Overwrite = False,
    db: Db = DEFAULT_DB_PATH,
    json: Json = False,
) -> None:
    """List the stored simulations, or show one with what is needed to repeat it."""
    from outagelab.api import runs as api

    if run_id is None and out is not None:
        raise InputError(Problem("--out needs a run", "Give the run's number"))
    result = api.runs(db=db) if run_id is None else api.stored_run(run_id, db=db)
    if isinstance(result, api.StoredRun) and out is not None:
        api.save_run_inputs(result, out, overwrite=overwrite)
    if json:
        print_json(result)
    elif isinstance(result, api.Runs):
        headers = ["Run", "Stored (UTC)", "Version", "Network", "Method", "Seed", "Years", "Log"]
        print_table("Stored runs", headers, result.runs.rows())
    else:
        say(f"Run {run_id}, stored {result.stored_at} UTC by outagelab {result.version}\n")
        settings = [(name, _setting_text(name, value)) for name, value in result.settings.items()]
        print_table("Settings", ["Setting", "Value"], settings)
        run = result.result
        predictions.print_system(run["network"], "Estimate", run["system"], run["currency"])


def _setting_text(name: str, value: Any) -> Any:
    if name == "costs" and value:
        currency = next(filter(None, value["currency"]))
        return f"a table in {currency}, which --json lists"
    if isinstance(value, dict):
        return ", ".join(f"{key}={each}" for key, each in value.items()) or None
    return value
