"""`outagelab report`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from outagelab.cli.flags import evidence
from outagelab.cli.flags.common import Json, Overwrite
from outagelab.cli.flags.grouping import with_flags
from outagelab.cli.printing.output import print_json, say, warn
from outagelab.cli.printing.progress import progress_bar


@with_flags(*evidence.GROUPS)
def report_command(
    out: Annotated[Path, typer.Option(metavar="FILE", help="The file to write.")] = Path(
        "report.html"
    ),
    overwrite: Overwrite = False,
    title: Annotated[str | None, typer.Option(metavar="TEXT", help="The report's heading.")] = None,
    with_log: Annotated[
        bool, typer.Option("--with-log", help="Report on the stored log beside the network.")
    ] = False,
    json: Json = False,
    **options: Any,
) -> None:
    """Write a report on the stored log, a network or both, as one HTML file."""
    from outagelab.api.report import report

    with progress_bar("Simulating") as progress:
        result = report(
            out=out,
            overwrite=overwrite,
            title=title,
            with_log=with_log,
            progress=progress,
            **options,
        )
    warn(result.notes)
    if json:
        print_json(result)
    else:
        say(f"Wrote {result.out}. Open it in a browser, where it also prints or saves as PDF.")
