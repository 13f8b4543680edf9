"""Tells, from marks made at load time, which events a query has to gather from their rows."""

from collections.abc import Collection, Iterable

from outagelab.history.columns import TIMES
from outagelab.store.database import Connection, sql

# Stored as the bits of `steps_differ_in`, so add to the end only.
_WATCHED = ("start", "cause", "planned", "feeder", "region", "component", "component_type")


def mark_steps(connection: Connection, filled: Collection[str]) -> None:
    """For the log in the variable `log_id`, which has event ids and these columns."""
    watched = [name for name in _WATCHED if name in filled]
    hashed = ", ".join(f"hash({name}) AS {name}" for name in watched)
    bits = " + ".join(f"if(min({name}) < max({name}), {_bit(name)}, 0)" for name in watched)
    connection.execute(sql("loads/mark_steps").format(hashed=hashed, differences=bits))


def scattered_events(columns: Iterable[str]) -> str:
    """The SQL test for rows of events that may differ in their start or in one of the columns."""
    names = {"start", *columns} - {*TIMES, "event_id"}
    if not names <= set(_WATCHED):
        return "event_id IS NOT NULL"
    # The first test lets a scan skip whole blocks of rows.
    return f"steps_differ_in > 0 AND steps_differ_in & {sum(map(_bit, names))} > 0"


def _bit(name: str) -> int:
    return 1 << _WATCHED.index(name)
