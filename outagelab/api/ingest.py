"""Loading files: outage logs, asset registers, customers served and daily SAIDI."""

import dataclasses
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from outagelab.api.defaults import DEFAULT_DB
from outagelab.errors import InputError, Problem
from outagelab.history.ingestion import LoadReport, RowCounts, receiving_log, store_tables
from outagelab.history.loading import Policy, remembered_mappings
from outagelab.history.period import DayLike, check_order, parse_day
from outagelab.history.selection import check_number
from outagelab.history.staging import Staged, fingerprint_of, stage, stage_served
from outagelab.logs.reading import read_file
from outagelab.results import Result
from outagelab.store import database
from outagelab.tables.options import ReadOptions

Files = str | Path | Iterable[str | Path] | Mapping[str, str | Path]


@dataclass(frozen=True)
class Ingested(RowCounts, Result):
    """The counts are those of the files themselves; `loads` also has the tables given beside."""

    log: str
    dry_run: bool
    loads: tuple[LoadReport, ...]
    notes: tuple[str, ...]


def ingest(
    files: Files = (),
    *,
    db: str | Path = DEFAULT_DB,
    log: str | None = None,
    kind: str | None = None,
    assets: str | Path | None = None,
    customers_served: float | str | Path | None = None,
    kva_served: float | None = None,
    momentary_minutes: float | None = None,
    covers_from: DayLike | None = None,
    covers_to: DayLike | None = None,
    period_years: float | None = None,
    replace: bool = False,
    append: bool = False,
    drop_identical: bool = False,
    dry_run: bool = False,
    map: Mapping[str, str] | None = None,
    timezone: str | None = None,
    date_order: str | None = None,
    duration_unit: str | None = None,
    length_unit: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    sheet: str | None = None,
    header_row: int | None = None,
) -> Ingested:
    """Read the files and store them in one transaction: all of them or, on any error, none.

    `files` is a path, several paths, or a mapping from the name to show to the path.
    Each option is the flag of `outagelab ingest` with its name.
    """
    options = ReadOptions(
        columns=map or {},
        date_order=date_order,
        duration_unit=duration_unit,
        length_unit=length_unit,
        timezone=timezone,
        decimal=decimal,
        encoding=encoding,
        separator=separator,
        sheet=sheet,
        header_row=header_row,
    )
    policy = Policy(replace, append, drop_identical)
    settings = _settings(timezone, momentary_minutes, period_years, covers_from, covers_to)
    with _scratch_folder() as scratch:
        stager = _Stager(db, log, options, scratch)
        main = [table for name, path in _named(files) for table in stager.read(name, path, kind)]
        tables = main + stager.read_beside(assets, customers_served, kva_served, alone=not main)
        tables = tables or [_settings_alone(settings)]
        if zone := stager.timezone:
            settings["timezone"] = zone  # also where inherited: this load may outlast the first
        with (database.rehearsing if dry_run else database.writing)(db) as connection:
            stored, reports = store_tables(connection, log, tables, policy, settings)
    if dry_run:
        reports = [dataclasses.replace(report, load_id=None) for report in reports]
    counted = reports[: len(main)] or reports
    names = [field.name for field in dataclasses.fields(RowCounts)]
    totals = {name: sum(getattr(report, name) for report in counted) for name in names}
    several_files = sum(bool(report.columns) for report in reports) > 1
    notes = [
        f"{report.file}: {note}" if several_files else note
        for report in reports
        for note in report.notes
    ]
    notes += stored.caveats
    return Ingested(
        log=stored.name, dry_run=dry_run, loads=tuple(reports), notes=tuple(notes), **totals
    )


class _Stager:
    """Reads files the way the log's earlier ones were read, holding the database only to ask."""

    def __init__(self, db: str | Path, log: str | None, options: ReadOptions, scratch: Path):
        self.options, self.scratch = options, scratch
        self.timezone = options.timezone
        self.remembered: dict[str, dict[str, Any]] = {}
        if database.exists(db):
            with database.reading(db) as connection:
                if found := receiving_log(connection, log, options.timezone):
                    self.remembered = remembered_mappings(connection, found)
                    self.timezone = options.timezone or found.timezone
                    self.options = dataclasses.replace(options, timezone=self.timezone)

    def read(self, name: str, path: Path, kind: Any) -> list[Staged]:
        tables = []
        for table in read_file(
            path, self.options, kind=kind, remembered=self.remembered, name=name
        ):
            fingerprint = fingerprint_of(path, table.file.removeprefix(name))
            tables.append(stage(table, fingerprint, self.scratch))
        self.remembered |= {table.kind: table.mapping for table in tables}
        return tables

    def read_beside(
        self,
        assets: str | Path | None,
        customers: float | str | Path | None,
        kva: float | None,
        *,
        alone: bool,
    ) -> list[Staged]:
        if not alone:
            # Columns, sheets and the like were said of the main files.
            given = self.options
            self.options = ReadOptions(date_order=given.date_order, length_unit=given.length_unit)
        tables = [] if assets is None else self.read(str(assets), Path(assets), "assets")
        number = _as_number(customers)
        if number is None and customers is not None:
            tables += self.read(str(customers), Path(str(customers)), "customers")
        check_number(number, "--customers-served")
        check_number(kva, "--kva-served")
        return tables + ([stage_served(number, kva, self.scratch)] if number or kva else [])


def _named(files: Files) -> list[tuple[str, Path]]:
    if isinstance(files, Mapping):
        return [(name, Path(path)) for name, path in files.items()]
    return [
        (str(path), Path(path)) for path in ([files] if isinstance(files, str | Path) else files)
    ]


def _as_number(customers: float | str | Path | None) -> float | None:
    """The count, or None for a file."""
    if customers is None or isinstance(customers, Path):
        return None
    if not isinstance(customers, str):
        return float(customers)
    if re.fullmatch(r"\d{1,3}([,._' ]\d{3})+", customers):
        return float(re.sub(r"\D", "", customers))
    return float(customers) if re.fullmatch(r"[-+]?\d+(\.\d+)?([eE]\d+)?", customers) else None


def _settings(
    timezone: str | None,
    momentary_minutes: float | None,
    period_years: float | None,
    covers_from: DayLike | None,
    covers_to: DayLike | None,
) -> dict[str, Any]:
    check_number(momentary_minutes, "--momentary-minutes", zero_allowed=True)
    check_number(period_years, "--period-years")
    first = parse_day(covers_from, "--covers-from")
    last = parse_day(covers_to, "--covers-to", last=True)
    check_order(first, last)
    given = {
        "timezone": timezone,
        "momentary_minutes": momentary_minutes,
        "period_years": period_years,
        "covers_from": first,
        "covers_to": last,
    }
    return {name: value for name, value in given.items() if value is not None}


def _settings_alone(settings: Mapping[str, Any]) -> Staged:
    if not settings:
        raise InputError(Problem("there is nothing to load", "Name at least one file"))
    listed = ", ".join(f"{name} {value}" for name, value in settings.items())
    return Staged("settings", f"({listed})")


@contextmanager
def _scratch_folder() -> Iterator[Path]:
    try:
        with tempfile.TemporaryDirectory(prefix="outagelab-", ignore_cleanup_errors=True) as folder:
            yield Path(folder)
    except OSError as error:
        cause = f"the files cannot be read and set out for loading: {error.strerror or error}"
        remedy = "Check that the folder for temporary files (TMPDIR, or TEMP on Windows) has room"
        raise InputError(Problem(cause, remedy)) from error
