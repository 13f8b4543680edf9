"""Reads and writes a network as a folder of tables or as one workbook."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path

import polars as pl

from outagelab.errors import InputError, Problem, raise_if_any, suggest
from outagelab.network.checks import network_problems
from outagelab.network.fields import REQUIRED_TABLES, TABLE_FIELDS
from outagelab.network.model import Network
from outagelab.resources import bundled
from outagelab.tables.conform import conform
from outagelab.tables.fields import ROW
from outagelab.tables.files import READABLE_SUFFIXES, WORKBOOK_SUFFIXES, sheet_names
from outagelab.tables.options import ReadOptions
from outagelab.tables.typed import TypedTable, read_typed
from outagelab.tables.write import table_bytes, workbook_bytes
from outagelab.tables.write_safely import check_destination, write_files

_Place = tuple[Path, str | None]


def sample_networks() -> dict[str, Path]:
    """The folders of the networks that ship with the package, by name."""
    samples = bundled("sample_data")
    folders = sorted(path for path in (samples / "networks").iterdir() if path.is_dir())
    return {folder.name: folder for folder in folders} | {"utility": samples / "utility/network"}


def read_network(source: str | Path, options: ReadOptions | None = None) -> Network:
    """The network in a folder or a workbook, or the sample of that name."""
    path, name = _locate(source)
    places, notes = _find_tables(path)
    read: dict[str, TypedTable] = {}
    problems: list[Problem] = []
    for table, (file, sheet) in places.items():
        try:
            read[table] = read_typed(file, TABLE_FIELDS[table], sheet=sheet, options=options)
        except InputError as error:
            problems.extend(error.problems)
    raise_if_any([*problems, *_reading_problems(read, check_rest=not problems)])
    notes.extend(note for table in read.values() for note in table.notes)
    frames = {table: typed.frame for table, typed in read.items()}
    files = {table: typed.file for table, typed in read.items()}
    return Network(**frames, name=name, notes=tuple(notes), _files=files)


def write_network(network: Network, path: Path) -> None:
    """Write a workbook, or a folder of CSV files, that `read_network` reads back."""
    write_files(network_files(network, path))


def network_files(network: Network, path: Path) -> dict[Path, bytes]:
    """What `write_network` puts in each file."""
    tables = tables_to_save(network)
    if path.suffix.lower() == ".xlsx":
        return {path: workbook_bytes(tables)}
    files = {path / f"{name}.csv": table_bytes(frame, "csv") for name, frame in tables.items()}
    # Whatever would be read as a table, in any format, would become part of this network.
    there = _candidates(path) if path.is_dir() else {}
    others = (name for name in there if path / name not in files)
    if stale := [name for name in others if _table_name(name.split(".")[0])]:
        cause = f"the folder holds tables of another network: {', '.join(stale)}"
        raise InputError(Problem(cause, "Remove them, or choose an empty folder", str(path)))
    return files


def check_network_destination(path: Path, *, overwrite: bool) -> None:
    is_workbook = path.suffix.lower() == ".xlsx"
    for file in [path] if is_workbook else [path / f"{name}.csv" for name in TABLE_FIELDS]:
        check_destination(file, overwrite=overwrite)


def tables_to_save(network: Network) -> dict[str, pl.DataFrame]:
    """The tables that have rows, without the optional columns that are empty."""
    return {
        name: frame.select(
            column
            for column in frame.columns
            if column != ROW and (column == "to_node" or frame[column].is_not_null().any())
        )
        for name, frame in network.tables.items()
        if frame.height
    }


def _locate(source: str | Path) -> tuple[Path, str]:
    path, samples = Path(source), sample_networks()
    if path.exists():
        return path, path.resolve().stem
    if str(source) in samples:
        return samples[str(source)], str(source)
    cause = "there is no such folder, workbook or sample network"
    remedy = suggest(str(source), samples).replace("Use one of", "Check the path, or name a sample")
    raise InputError(Problem(cause, remedy, str(source)))


def _find_tables(path: Path) -> tuple[dict[str, _Place], list[str]]:
    places: dict[str, _Place] = {}
    problems, notes = [], []
    for label, place in _candidates(path).items():
        table = _table_name(label if place[1] else label.split(".")[0])
        if table in places:
            cause = f"the {table} table is there twice, once as {label!r}"
            problems.append(Problem(cause, "Keep one of them", str(path)))
        elif table:
            places[table] = place
        elif near := get_close_matches(_squeezed(label.split(".")[0]), TABLE_FIELDS, 1, 0.85):
            remedy = f"Rename it to {near[0]} if it is that table, or else move it away"
            problems.append(Problem(f"{label!r} is nearly a table's name", remedy, str(path)))
        elif place[1] or not label.lower().endswith((".txt", ".json")):
            notes.append(f"{label!r} in {path} is no network table and was not read.")
    remedy = f"A network needs the tables {', '.join(REQUIRED_TABLES)}"
    missing = [table for table in REQUIRED_TABLES if table not in places]
    problems.extend(Problem(f"there is no {table} table", remedy, str(path)) for table in missing)
    raise_if_any(problems)
    return places, notes


def _candidates(path: Path) -> dict[str, _Place]:
    if path.is_dir():
        files = (file for file in sorted(path.iterdir()) if not file.name.startswith((".", "~$")))
        return {f.name: (f, None) for f in files if f.suffix.lower() in READABLE_SUFFIXES}
    if path.suffix.lower() in WORKBOOK_SUFFIXES:
        return {sheet: (path, sheet) for sheet in sheet_names(path)}
    remedy = "Give the folder that holds all the tables, or a workbook with a sheet for each"
    raise InputError(Problem("one such file is not a network", remedy, str(path)))


def _squeezed(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def _table_name(label: str) -> str | None:
    return next((table for table in TABLE_FIELDS if _squeezed(table) == _squeezed(label)), None)


def _reading_problems(read: Mapping[str, TypedTable], *, check_rest: bool) -> list[Problem]:
    """The cells that could not be read, and then what is wrong besides them."""
    problems = [problem for table in read.values() for problem in table.problems]
    if not problems or not check_rest or any(problem.row is None for problem in problems):
        return problems
    tables = {
        name: conform(read[name].frame if name in read else pl.DataFrame(), fields)
        for name, fields in TABLE_FIELDS.items()
    }
    files = {name: table.file for name, table in read.items()}
    reported = {(problem.file, problem.row) for problem in problems}
    others = network_problems(tables, files)
    return problems + [other for other in others if (other.file, other.row) not in reported]
