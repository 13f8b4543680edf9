"""`outagelab ingest`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from outagelab.cli.flags import common
from outagelab.cli.flags.pairs import parse_names
from outagelab.cli.printing import output
from outagelab.cli.printing.progress import spinner

if TYPE_CHECKING:
    from outagelab.api.ingest import Ingested, LoadReport

_REJECTED_SHOWN = 5
_KINDS = {
    "outages": "outage log",
    "assets": "asset register",
    "customers": "customers served",
    "daily_saidi": "daily SAIDI",
}

_beside_flag = common.under("What goes with the outages")
_log_flag = common.under("What holds for the whole log")
_overlap_flag = common.under("Rows that resemble others")
_reading_flag = common.reading_flag


def ingest_command(
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="FILE...", help="CSV, Excel, Parquet or JSON; also zipped."),
    ] = None,
    log: common.Log = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Report, but store nothing.")] = False,
    customers_served: Annotated[
        str | None, _beside_flag("N|FILE", "One number, or a table by year and feeder.")
    ] = None,
    kva_served: Annotated[
        float | None,
        _beside_flag("N", "Connected kVA, for ASIFI and ASIDI.", parser=common.parse_amount),
    ] = None,
    assets: Annotated[Path | None, _beside_flag("FILE", "An asset register.")] = None,
    timezone: Annotated[
        str | None, _log_flag("ZONE", "Such as Europe/Oslo: for true durations.")
    ] = None,
    momentary_minutes: Annotated[
        float | None, _log_flag("N", "Only longer interruptions are sustained. Default: 5.")
    ] = None,
    covers_from: Annotated[str | None, _log_flag("DATE", "The first day that it covers.")] = None,
    covers_to: Annotated[str | None, _log_flag("DATE", "The last day that it covers.")] = None,
    period_years: Annotated[
        float | None, _log_flag("N", "For simulated outages: years of 8760 h.")
    ] = None,
    replace: Annotated[
        bool, _overlap_flag(None, "Corrected events take the place of stored ones.", "--replace")
    ] = False,
    append: Annotated[
        bool, _overlap_flag(None, "Rows that differ at all from stored ones are new.", "--append")
    ] = False,
    drop_identical: Annotated[
        bool, _overlap_flag(None, "Store a file's identical rows only once.", "--drop-identical")
    ] = False,
    mappings: Annotated[
        list[str] | None,
        _reading_flag("FIELD=COLUMN", "The column of a field; FIELD= leaves it out.", "--map"),
    ] = None,
    kind: Annotated[
        Literal["outages", "assets", "customers", "daily_saidi"] | None,
        _reading_flag(None, "What the file holds."),
    ] = None,
    date_order: Annotated[
        Literal["dmy", "mdy", "ymd"] | None, _reading_flag(None, "Of the dates.")
    ] = None,
    duration_unit: Annotated[
        Literal["seconds", "minutes", "hours", "days"] | None, _reading_flag(None, "Of durations.")
    ] = None,
    length_unit: Annotated[
        Literal["km", "m", "mi", "ft"] | None, _reading_flag(None, "Of a register's lengths.")
    ] = None,
    decimal: common.Decimal = None,
    encoding: common.Encoding = None,
    separator: Annotated[str | None, _reading_flag("CHARACTER", "Between cells.")] = None,
    sheet: Annotated[str | None, _reading_flag("NAME", "Read only this sheet.")] = None,
    header_row: Annotated[int | None, _reading_flag("N", "The row of the headers.")] = None,
    db: common.Db = common.DEFAULT_DB_PATH,
    as_json: common.Json = False,
) -> None:
    """Load outage logs, asset registers and customers served, as they are."""
    from outagelab.api.ingest import ingest

    with spinner("Loading"):
        result = ingest(
            files or (),
            db=db,
            log=log,
            kind=kind,
            assets=assets,
            customers_served=customers_served,
            kva_served=kva_served,
            momentary_minutes=momentary_minutes,
            covers_from=covers_from,
            covers_to=covers_to,
            period_years=period_years,
            replace=replace,
            append=append,
            drop_identical=drop_identical,
            dry_run=dry_run,
            map=parse_names(mappings, "--map", "FIELD=COLUMN"),
            timezone=timezone,
            date_order=date_order,
            duration_unit=duration_unit,
            length_unit=length_unit,
            decimal=decimal,
            encoding=encoding,
            separator=separator,
            sheet=sheet,
            header_row=header_row,
        )
    (output.print_json if as_json else _show)(result)
    output.warn(result.notes)


def _show(result: "Ingested") -> None:
    for load in result.loads:
        if load.columns:
            _show_reading(load)
        label = "Dry run" if result.dry_run else f"Load {load.load_id}"
        output.say(f"{label}, log {result.log!r}, {load.file}: {_counts(load)}")
    if result.dry_run:
        output.say("Nothing was stored.")
    elif result.rows_rejected:
        output.say("To list the rejected rows: outagelab export rejected.csv --table rejected")


def _show_reading(load: "LoadReport") -> None:
    title = f"{load.file}, read as {_KINDS.get(load.kind, load.kind)}"
    output.print_table(title, ["Field", "Column"], load.columns.items())
    for topic, decision in load.decided.items():
        output.say(f"{topic.replace('_', ' ').capitalize()}: {decision}")
    if load.other_columns:
        use = "kept" if load.kind in ("outages", "assets") else "not used"
        output.say(f"Other columns, {use}: {', '.join(load.other_columns)}")
    output.say()
    if load.rows_rejected:
        first = load.first_rejected.select("row", "field", "value", "reason").head(_REJECTED_SHOWN)
        rows = [
            (str(row), field, value and value[:40], why) for row, field, value, why in first.rows()
        ]
        output.print_table("First rejected rows", ["Row", "Field", "Value", "Reason"], rows)


def _counts(load: "LoadReport") -> str:
    if not load.columns:
        return "set."
    still_open = f" ({load.rows_still_open:,} still open)" if load.rows_still_open else ""
    replaced = f" Stored rows replaced: {load.rows_replaced:,}." if load.rows_replaced else ""
    return (
        f"{load.rows_read:,} read, {load.rows_accepted:,} accepted, {load.rows_rejected:,} "
        f"rejected{still_open}, {load.rows_already_stored:,} already stored.{replaced}"
    )
