"""`outagelab export`."""

from pathlib import Path
from typing import Annotated

import typer

from outagelab.cli import options, output, selecting


def register(app: typer.Typer) -> None:
    app.command("export")(export_command)


def export_command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Ends in .csv, .parquet or .xlsx.")],
    table: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="interruptions (the default), indices (the default with --by), daily-saidi, "
            "rejected, assets or customers.",
        ),
    ] = None,
    log: options.Log = None,
    by: selecting.By = None,
    from_date: selecting.FromDate = None,
    to_date: selecting.ToDate = None,
    planned: selecting.Planned = "include",
    major_event_days: selecting.MajorEventDays = "include",
    where: selecting.Where = None,
    momentary_minutes: selecting.MomentaryMinutes = None,
    db: options.Db = options.DEFAULT_DB_PATH,
    as_json: options.Json = False,
) -> None:
    """Write a log's rows, indices or rejected rows to a file."""
    from outagelab.api.export import export

    result = export(
        file,
        db=db,
        log=log,
        table=table,
        by=by,
        from_date=from_date,
        to_date=to_date,
        planned=planned,
        major_event_days=major_event_days,
        where=selecting.parse_where(where),
        momentary_minutes=momentary_minutes,
    )
    if as_json:
        output.print_json(result)
    else:
        output.say(f"Wrote {result.table} to {result.file}; rows: {result.rows:,}.")
    output.warn(result.notes)
