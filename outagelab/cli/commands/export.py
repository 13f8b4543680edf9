"""`outagelab export`."""

from pathlib import Path
from typing import Annotated

import typer

from outagelab.cli.flags import common, selection
from outagelab.cli.printing import output


def export_command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Ends in .csv, .parquet or .xlsx.")],
    table: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="outages (the default), indices (the default with --by), daily_saidi, "
            "rejected, assets or customers.",
        ),
    ] = None,
    log: common.Log = None,
    by: selection.By = None,
    from_date: selection.FromDate = None,
    to_date: selection.ToDate = None,
    planned: selection.Planned = "include",
    major_event_days: selection.MajorEventDays = "include",
    where: selection.Where = None,
    momentary_minutes: selection.MomentaryMinutes = None,
    db: common.Db = common.DEFAULT_DB_PATH,
    as_json: common.Json = False,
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
        where=selection.parse_where(where),
        momentary_minutes=momentary_minutes,
    )
    if as_json:
        output.print_json(result)
    else:
        output.say(f"Wrote {result.table} to {result.file}; rows: {result.rows:,}.")
    output.warn(result.notes)
