"""Writes the imported tables, and beside them an account of the import as plain text."""

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from outagelab.errors import InputError, Problem
from outagelab.importers.draft import Draft
from outagelab.network.fields import TABLE_FIELDS
from outagelab.network.files import write_network
from outagelab.network.model import Network
from outagelab.tables.write_safely import replacing


@dataclass(frozen=True)
class Destination:
    """A folder or a workbook. It is checked on creation, before a long import begins."""

    out: Path
    overwrite: bool

    def __post_init__(self) -> None:
        tables = [self.out] if self._is_workbook else [self.out / f"{t}.csv" for t in TABLE_FIELDS]
        if not self.overwrite and any(table.exists() for table in tables):
            remedy = "Choose another place, or give --overwrite to replace it and any edits in it"
            raise InputError(Problem("a network is already there", remedy, str(self.out)))

    @property
    def _is_workbook(self) -> bool:
        return self.out.suffix.lower() == ".xlsx"

    @property
    def report(self) -> Path:
        return self._beside("import-report.txt")

    def _beside(self, name: str) -> Path:
        return (
            self.out.with_name(f"{self.out.stem}-{name}") if self._is_workbook else self.out / name
        )

    def write(self, network: Network, report: str, defaults: str) -> None:
        write_network(network, self.out)
        texts = {self.report: report}
        # A copy that is already there may hold the user's edits.
        if not (copy := self._beside("import-defaults.toml")).exists():
            texts[copy] = defaults
        for path, text in texts.items():
            with replacing(path) as stream:
                stream.write(text.encode("utf-8"))


def summary_sentences(draft: Draft) -> list[str]:
    """What was imported, and then what was not."""
    ledger, kw = draft.ledger, sum(load.kw for load in draft.loads)
    sentences = [
        f"{len(draft.loads):,} of the model's {ledger.model_loads:,} loads were imported, "
        f"with {kw:,.2f} of its {ledger.model_kw:,.2f} kW."
    ]
    groups = ledger.left_out().group_by("kind", "reason", maintain_order=True)
    for kind, reason, first, count, kw in groups.agg(pl.first("id"), pl.len(), pl.sum("kw")).rows():
        size = f" with {kw:,.2f} kW" if kind == "load" else ""
        more = f" and {count - 1:,} more" if count > 1 else ""
        sentences.append(f"Left out {kind} {first}{more}{size}: {reason}.")
    return sentences


def report_text(summary: list[str], assumptions: pl.DataFrame, left_out: pl.DataFrame) -> str:
    lines = [
        *(line for sentence in summary for line in _wrapped(sentence) or [""]),
        *("", "LEFT OUT", ""),
        *_left_out(left_out),
        *("", "ASSUMED", ""),
        *(
            line
            for text, count, _ in assumptions.rows()
            for line in _wrapped(f"- {text} ({count:,})", "  ")
        ),
        *("", "WHAT EACH ASSUMPTION APPLIES TO"),
    ]
    for text, _, elements in assumptions.rows():
        lines += ["", *_wrapped(text), *(f"    {element}" for element in elements)]
    return "\n".join(lines) + "\n"


def _left_out(left_out: pl.DataFrame) -> Iterator[str]:
    if left_out.is_empty():
        yield "Nothing."
    for element, kind, reason, kw in left_out.rows():
        yield f"- {kind} {element}{'' if kw is None else f' ({kw:,g} kW)'}: {reason}"


def _wrapped(text: str, indent: str = "") -> list[str]:
    return textwrap.wrap(text, 100, subsequent_indent=indent, break_long_words=False)
