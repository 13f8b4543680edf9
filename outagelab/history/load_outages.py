"""Stores the rows of an outage log, each of them once."""

from outagelab.history.columns import FIELDS, MEASURES, keep_columns
from outagelab.history.loading import NewLoad, Outcome, check_read_as_before
from outagelab.history.overlap import match_stored_rows
from outagelab.history.wording import counted
from outagelab.store.database import one_row, sql


def load_outages(load: NewLoad) -> Outcome:
    check_read_as_before(load)
    connection, staged = load.connection, load.staged
    columns = _define_incoming(load)
    notes = _identical_notes(load)
    overlap = match_stored_rows(load, columns)
    if overlap is None:
        (accepted,) = one_row(connection, "INSERT INTO interruptions BY NAME FROM incoming")
        return Outcome(accepted, 0, columns, notes)
    (accepted,) = one_row(connection, sql("loads/add_new_rows"))
    connection.execute(sql("loads/set_repeats_aside"))
    replaced = 0
    if load.policy.replace and staged.valid_rows:
        connection.execute(sql("loads/replace_rows"))
        (replaced,) = one_row(connection, sql("loads/set_replaced_aside"))
    return Outcome(accepted, replaced, columns, notes + overlap)


def _define_incoming(load: NewLoad) -> list[str]:
    """Define the view `incoming`, in the shape of `interruptions`; give its filled columns."""
    staged = load.staged
    others = {f"other_{place}": name for place, name in enumerate(staged.other_columns)}
    others = {source: name for source, name in others.items() if source in staged.filled}
    kept = keep_columns(load.connection, load.log.log_id, others.values())
    sources = {field: field for field in FIELDS if field in staged.filled or field in MEASURES}
    sources |= dict(zip(kept, others, strict=True))
    first_only = "true"
    if load.policy.drop_identical and staged.rows_identical:
        content = ", ".join(sources.values())
        first_only = f"position IN (SELECT min(position) FROM staged GROUP BY {content})"
    for name, value in load.ids.items():
        load.connection.execute(f"SET VARIABLE {name} = ?", [value])
    load.connection.execute(
        f"CREATE OR REPLACE TEMP VIEW incoming AS SELECT {load.log.log_id} AS log_id, "
        f"{load.load_id} AS load_id, {load.first_row_id} + position AS row_id, source_row, "
        + ", ".join(f"{source} AS {column}" for column, source in sources.items())
        + ("" if "event_id" in sources else ", event_id")
        + f" FROM staged WHERE {first_only}"
    )
    return list(sources)


def _identical_notes(load: NewLoad) -> list[str]:
    if not load.staged.rows_identical:
        return []
    rows = counted(load.staged.rows_identical, "row")
    if load.policy.drop_identical:
        return [f"Dropped {rows} identical to an earlier row, and counted as already stored."]
    return [
        f"Kept {rows} identical to an earlier row of the file. If such rows are not separate "
        "outages, undo this load and give --drop-identical."
    ]
