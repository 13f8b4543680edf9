"""`outagelab export`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from outagelab.cli.flags import common, selection
from outagelab.cli.printing import output


def export_command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Ends in .csv, .parquet or .xlsx.")],
    table: Annotated[
        Literal["outages", "indices", "daily_saidi", "rejected", "assets", "customers"] | None,
        typer.Option(help="Default: outages, or indices with --by."),
    ] = None,
    log: common.Log = None,
    by: selection.By = None,
    from_date: selection.FromDate = None,
    to_date: selection.ToDate = None,
    planned: selection.Planned = "include",
    major_event_days: selection.MajorEventDays = "include",
    where: selection.Where = None,
    momentary_minutes: selection.MomentaryMinutes = None,
    overwrite: common.Overwrite = False,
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
        overwrite=overwrite,
    )
    if as_json:
        output.print_json(result)
    else:
        output.say(f"Wrote {result.table} to {result.file}; rows: {result.rows:,}.")
    output.warn(result.notes)
