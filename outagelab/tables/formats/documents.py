"""Reads the text files that are no tables: scenarios, settings and the models of other programs."""

import codecs
import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from outagelab.errors import InputError, Problem
from outagelab.tables.formats.encoding import is_binary
from outagelab.tables.formats.foreign import foreign_content
from outagelab.tables.formats.sources import WORKBOOK_MARKS, plain_source


@dataclass(frozen=True)
class Document:
    """Lines end in a line feed. `is_guessed` says that the text was not Unicode."""

    text: str
    is_guessed: bool = False


def read_document(path: Path, wanted: str) -> Document:
    """`wanted` is what the file should be, such as "a scenario in TOML".

    Text that is not Unicode is read as cp1252, whatever it looks like: a model's files name each
    other's buses, so all must be read alike.
    """
    label, remedy = str(path), f"Give {wanted}"
    content = plain_source(path, label, remedy)[0].whole()
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    if what := _other_kind(content[:4096], is_wide):
        raise InputError(Problem(f"this is {what}", remedy, label))
    try:
        text, is_guessed = content.decode("utf-16" if is_wide else "utf-8-sig"), False
    except UnicodeDecodeError as error:
        if is_wide:
            raise InputError(Problem("the file is damaged", "Copy it again", label)) from error
        text, is_guessed = content.decode("cp1252", errors="replace"), True
    return Document(re.sub(r"\r\r?\n|\r", "\n", text.rstrip("\0\x1a")), is_guessed)


def guess_note(path: Path, word: str) -> str:
    return (
        f"{path.name} is not UTF-8 and was read as cp1252, which gives {word[:40]!r}. "
        "If that is misspelt, save the file as UTF-8."
    )


def parse_toml(text: str, file: str | None) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        if file and file.lower().endswith((".csv", ".tsv")):
            raise InputError(Problem("this is a table", "Give a TOML file", file)) from None
        line = re.search(r"at line (\d+)", str(error))
        remedy = 'Put text in straight "quotes", and write numbers like 12500.5'
        cause = f"this is not valid TOML: {error}"
        raise InputError(Problem(cause, remedy, file, int(line[1]) if line else None)) from None


def _other_kind(start: bytes, is_wide: bool) -> str | None:
    if start.startswith(WORKBOOK_MARKS):
        return "a workbook, a Word document or an archive"
    if foreign := foreign_content(start):
        return foreign[0]
    return "not a text file" if not is_wide and is_binary(start) else None
