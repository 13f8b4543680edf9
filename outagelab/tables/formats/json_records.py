"""Reads JSON and JSON Lines: a list of records, however a service or a library has wrapped it."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any

import polars as pl

from outagelab.errors import InputError, Problem
from outagelab.tables import limits
from outagelab.tables.formats.encoding import Text
from outagelab.tables.formats.sources import NoTableError
from outagelab.tables.table import Chunk, Table, plain_names, text_schema, unique_headers

_RECORDS_PER_CHUNK = 100_000
_WRAPPERS = ("attributes", "properties", "fields", "record")
_OPENING = re.compile(rb'\s*(?:\{\s*["}]|\[\s*[\[{\]])')
_NOT_A_RECORD = "this is not a JSON object"
# Numbers stay as they are written, so that a long id loses no digit.
_decode = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str).decode

_Records = Iterable[tuple[int, Any]]


def is_json(text: Text) -> bool:
    start = text.source.start(4096).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    return bool(_OPENING.match(start))


def read_json(text: Text) -> Table:
    """Rows are numbered by line in JSON Lines, and by record in a document."""
    label = text.source.label
    records = _open_records(text)
    keys: dict[str, None] = {}
    for _, record in records():
        keys.update(dict.fromkeys(_flat(record)))
        limits.check_columns(len(keys), label)
    if not keys:
        raise NoTableError(Problem("the JSON holds no records", "Give a list of objects", label))
    headers = unique_headers(list(keys))
    return Table(label, headers, lambda: _chunks(records(), list(keys)), notes=text.notes)


def _open_records(text: Text) -> Callable[[], _Records]:
    opening = list(islice(_lines(text), 20))
    objects = sum(isinstance(record, dict) for _, record in opening)
    if len(opening) > 1 and objects > len(opening) / 2 and opening[0][1] not in ("[", "{"):
        return lambda: _lines(text)
    blocks, size = [], 0
    for block in text.blocks(2**24, whole_lines=False):
        size += len(block)
        limits.check_bytes(size, limits.JSON_BYTES, "the size of the JSON", text.source.label)
        blocks.append(block)
    try:
        records = _find_records(_decode(b"".join(blocks).decode()))
    except (json.JSONDecodeError, RecursionError) as error:
        if opening and isinstance(opening[0][1], dict):
            return lambda: _lines(text)
        cause = f"the JSON is not valid: {getattr(error, 'msg', 'it is nested too deeply')}"
        line = getattr(error, "lineno", None)
        raise InputError(Problem(cause, "Export it again", text.source.label, line)) from error
    return lambda: enumerate(records, start=1)


def _lines(text: Text) -> Iterator[tuple[int, Any]]:
    number = 0
    for block in text.blocks(2**22, whole_lines=False):
        for line in block.decode().removesuffix("\n").split("\n"):
            number += 1
            try:
                if line.strip():
                    yield number, _decode(line)
            except (json.JSONDecodeError, RecursionError):
                yield number, line.strip()


def _find_records(document: Any) -> list[Any]:
    if isinstance(document, list):
        if document and all(isinstance(row, list) for row in document):
            return _named(document[0], document[1:])
        return document
    if isinstance(document.get("columns"), list):
        rows = document.get("data", document.get("rows"))
        if isinstance(rows, list) and all(isinstance(row, list) for row in rows):
            return _named(document["columns"], rows)
    if lists := list(_record_lists(document)):
        # A list that describes the columns can be longer than the data of a small file.
        best = max(lists, key=lambda found: (found[0] not in ("fields", "columns"), len(found[1])))
        return best[1]
    columns = list(document.values())
    if columns and all(isinstance(c, list) and len(c) == len(columns[0]) for c in columns):
        return _named(list(document), zip(*columns, strict=True))
    if columns and all(isinstance(column, dict) for column in columns):
        if not all(key.isdigit() for key in columns[0]):
            return columns
        return _named(list(document), ([c.get(key) for c in columns] for key in columns[0]))
    return [document]


def _named(names: list[Any], rows: Iterable[Any]) -> list[Any]:
    headers = unique_headers([str(n.get("name") if isinstance(n, dict) else n) for n in names])
    return [
        dict(zip(headers, row, strict=True)) if len(row) == len(headers) else row for row in rows
    ]


def _record_lists(document: dict[str, Any]) -> Iterator[tuple[str, list[Any]]]:
    for key, value in document.items():
        if isinstance(value, list) and value and isinstance(value[0], dict):
            yield key, value
        elif isinstance(value, dict):
            yield from _record_lists(value)


def _flat(record: Any, prefix: str = "", depth: int = 0) -> dict[str, str | None]:
    cells: dict[str, str | None] = {}
    for key, value in record.items() if isinstance(record, dict) else ():
        if isinstance(value, dict) and depth < 5:
            inner = prefix if key in _WRAPPERS else f"{prefix}{key}."
            cells.update(_flat(value, inner, depth + 1))
        else:
            cells[prefix + key] = _cell(value)
    return cells


def _cell(value: Any) -> str | None:
    text = (
        value if value is None or isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    )
    return text if text is None or text.isascii() else text.encode(errors="replace").decode()


def _chunks(records: _Records, keys: list[str]) -> Iterator[Chunk]:
    remaining = iter(records)
    while batch := list(islice(remaining, _RECORDS_PER_CHUNK)):
        flat = [_flat(r) if isinstance(r, dict) else {keys[0]: _cell(r)} for _, r in batch]
        columns = [[cells.get(key) for cells in flat] for key in keys]
        yield Chunk(
            pl.Series([number for number, _ in batch], dtype=pl.Int64),
            pl.DataFrame(columns, text_schema(plain_names(len(keys))), orient="col"),
            pl.Series(
                [None if isinstance(r, dict) else _NOT_A_RECORD for _, r in batch], dtype=pl.String
            ),
        )
