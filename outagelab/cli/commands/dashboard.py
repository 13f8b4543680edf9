"""`outagelab dashboard`."""

from typing import Annotated

import typer

from outagelab.cli.flags.common import DEFAULT_DB_PATH, Browser, Db, Port


def dashboard_command(
    port: Port = None,
    host: Annotated[
        str,
        typer.Option(
            metavar="ADDRESS",
            help="Listen here. Any but a loopback address needs a password, from the variable "
            "OUTAGELAB_PASSWORD or a prompt.",
        ),
    ] = "127.0.0.1",
    read_only: Annotated[
        bool, typer.Option("--read-only", help="Show and calculate, but store nothing.")
    ] = False,
    browser: Browser = True,
    db: Db = DEFAULT_DB_PATH,
) -> None:
    """Do the whole job in the browser. Ctrl-C stops it."""
    from outagelab.cli.serving import serve_dashboard

    serve_dashboard(db, port=port, open_browser=browser, host=host, read_only=read_only)
