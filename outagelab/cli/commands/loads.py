"""`outagelab loads`."""

from typing import TYPE_CHECKING, Annotated

import typer

from outagelab.cli.flags import common
from outagelab.cli.printing import output

if TYPE_CHECKING:
    from outagelab.api.loads import Loads


def loads_command(
    undo: Annotated[
        list[int] | None,
        typer.Option(metavar="LOAD", help="Remove this load. Rows that another load has too stay."),
    ] = None,
    log: common.Log = None,
    db: common.Db = common.DEFAULT_DB_PATH,
    as_json: common.Json = False,
) -> None:
    """List the stored logs and their loads, or undo a load."""
    from outagelab.api import loads as api

    result = api.undo(undo, db=db, log=log) if undo else api.loads(db=db, log=log)
    (output.print_json if as_json else _show)(result)
    output.warn(result.notes)


def _show(result: "Loads") -> None:
    for load_id in result.undone:
        output.say(f"Load {load_id} is undone.")
    if result.logs.is_empty():
        output.say("The database holds no log.")
        return
    logs = result.logs.select("name", "simulated", "rows", "first_day", "last_day", "assets")
    output.print_table("Logs", ["Log", "Simulated", "Rows", "From", "To", "Assets"], logs.rows())
    headers = ["Load", "Log", "Kind", "File", "Loaded (UTC)"]
    headers += ["Read", "Accepted", "Rejected", "Already stored"]
    rows = ((str(row[0]), *row[1 : len(headers)]) for row in result.loads.rows())
    output.print_table("Loads", headers, rows)
