"""The flags that commands of every kind share."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from outagelab.api.defaults import DEFAULT_DB
from outagelab.values import need_some_rows

DEFAULT_DB_PATH = Path(DEFAULT_DB)

_MORE_ROWS_THAN_ANY_TABLE = 2**31


def under(heading: str) -> Callable[..., Any]:
    """Declares flags that `--help` lists under this heading."""

    def flag(metavar: str | None, words: str, *names: str, **more: Any) -> Any:
        return typer.Option(*names, metavar=metavar, help=words, rich_help_panel=heading, **more)

    return flag


def parse_amount(text: str) -> float:
    """A number that runs to thousands, where much of the world reads 4.000 as four thousand."""
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):
        whole = re.sub(r"\D", "", text)
        raise typer.BadParameter(f"{text} can be read in two ways. For thousands, write {whole}.")
    try:
        return float(text)
    except ValueError:
        raise typer.BadParameter(f"{text} cannot be read. Write it like 4000 or 4000.5.") from None


def top_flag(words: str) -> Any:
    """How many rows of a table to print."""
    return typer.Option(metavar="N", help=words, callback=_some_rows)


def _some_rows(top: int) -> int:
    need_some_rows(top)
    return min(top, _MORE_ROWS_THAN_ANY_TABLE)


reading_flag = under("Where a file leaves it open")

Db = Annotated[Path, typer.Option("--db", metavar="FILE", help="The database.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
Log = Annotated[
    str | None,
    typer.Option("--log", metavar="NAME", help="The log, where the database holds several."),
]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace what is already there.")]
Decimal = Annotated[Literal["point", "comma"] | None, reading_flag(None, "The decimal mark.")]
Encoding = Annotated[str | None, reading_flag("NAME", "The encoding, such as cp1252.")]
Port = Annotated[
    int | None,
    typer.Option(metavar="N", min=0, max=65535, help="Default: the first free port from 8501."),
]
Browser = Annotated[bool, typer.Option(help="Open the dashboard in the browser.")]
