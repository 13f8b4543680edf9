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
Port = Annotated[
    int | None,
    typer.Option(metavar="N", min=0, max=65535, help="Default: the first free port from 8501."),
]
Browser = Annotated[bool, typer.Option(help="Open the dashboard in the browser.")]
