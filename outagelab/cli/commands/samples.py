"""`outagelab samples`."""

from pathlib import Path
from typing import Annotated

import typer

from outagelab.cli.flags.common import Json
from outagelab.cli.printing.output import print_json, say


def samples_command(
    out: Annotated[Path, typer.Option(metavar="FOLDER", help="Where to put them.")] = Path(
        "samples"
    ),
    json: Json = False,
) -> None:
    """Copy the sample logs, networks, scenarios and cost tables to a folder."""
    from outagelab.api.samples import samples

    result = samples(out=out)
    if json:
        print_json(result)
    else:
        say(f"Copied {len(result.files)} files to {result.out}. Its README.md describes them.")
