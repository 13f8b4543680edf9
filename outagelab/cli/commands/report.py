"""`outagelab report`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from outagelab.cli import evidence
from outagelab.cli.options import Json
from outagelab.cli.output import print_json, say, warn


def register(app: typer.Typer) -> None:
    app.command()(evidence.with_evidence(report))


def report(
    options: dict[str, Any],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The file to write.")] = Path(
        "report.html"
    ),
    title: Annotated[str | None, typer.Option(metavar="TEXT", help="The report's heading.")] = None,
    with_log: Annotated[
        bool, typer.Option("--with-log", help="Report on the stored log beside the network.")
    ] = False,
    json: Json = False,
) -> None:
    """Write a report on the stored log, a network or both, as one HTML file."""
    from outagelab.api.report import report as run

    options["log"] = options["log"] or with_log
    result = run(out=out, title=title, **options)
    warn(result.notes)
    if json:
        print_json(result)
    else:
        say(f"Wrote {result.out}. Open it in a browser, where it also prints or saves as PDF.")
