"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from outagelab.api.defaults import DEFAULT_DB

DEFAULT_DB_PATH = Path(DEFAULT_DB)

Db = Annotated[Path, typer.Option("--db", metavar="FILE", help="The database.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
Log = Annotated[
    str | None,
    typer.Option("--log", metavar="NAME", help="The log, where the database holds several."),
]
