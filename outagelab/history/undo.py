"""Takes a load out of its log. Rows that another load also brought stay."""

from outagelab.errors import InputError, Problem
from outagelab.history.load_tables import settle_assets
from outagelab.history.upkeep import refresh
from outagelab.history.wording import counted
from outagelab.store.database import Connection, one_row, sql
from outagelab.store.logs import Log, find_log

_TABLES_OF_LOADS = (
    "interruptions",
    "interruptions_set_aside",
    "replacements",
    "rejected_rows",
    "assets",
    "assets_set_aside",
    "customers_served",
    "daily_saidi",
    "loads",
)


def undo_load(connection: Connection, load_id: int) -> list[str]:
    """Remove the load, and give the notes for the user."""
    found = connection.execute(
        "SELECT name, kind FROM loads JOIN logs USING (log_id) WHERE load_id::VARCHAR = ?",
        [str(load_id)],
    ).fetchall()
    if not found:
        cause = f"there is no load {load_id}"
        raise InputError(Problem(cause, "`outagelab loads` lists those there are"))
    log, kind = find_log(connection, found[0][0]), found[0][1]
    if one_row(connection, "SELECT count(*) FROM loads WHERE log_id = ?", [log.log_id]) == (1,):
        delete_log(connection, log)
        return [f"The log {log.name!r} had no other load, and is gone."]
    connection.execute(sql("loads/hand_over_replacements"), {"load_id": load_id})
    for table in _TABLES_OF_LOADS:
        connection.execute(f"DELETE FROM {table} WHERE load_id = ?", [load_id])
    (restored,) = one_row(connection, sql("loads/restore_rows"))
    if kind == "assets":
        settle_assets(connection, log.log_id)
    refresh(connection, log)
    if not restored:
        return []
    return [
        f"In place of load {load_id}, {counted(restored, 'row')} of other loads now count: rows "
        "that they also had, or that it had replaced."
    ]


def delete_log(connection: Connection, log: Log) -> None:
    for table in (*_TABLES_OF_LOADS, "kept_columns", "daily_totals", "logs"):
        connection.execute(f"DELETE FROM {table} WHERE log_id = ?", [log.log_id])
