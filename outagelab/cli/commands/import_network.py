"""`outagelab import-network`."""

import textwrap
from pathlib import Path
from typing import Annotated

import typer

from outagelab.cli.flags.common import Json, Overwrite
from outagelab.cli.printing.output import print_json, print_table, say, warn


def import_network_command(
    model: Annotated[
        Path,
        typer.Argument(
            metavar="MODEL", help="An OpenDSS master (.dss) or pandapower (.json) file."
        ),
    ],
    out: Annotated[
        Path, typer.Option(metavar="FOLDER", help="The folder for the tables, or an .xlsx file.")
    ],
    defaults: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Your changes to the values that fill the model's gaps."),
    ] = None,
    opendss_values: Annotated[
        bool,
        typer.Option("--opendss-values", help="Take OpenDSS's own rates, as its RelCalc does."),
    ] = False,
    switching: Annotated[
        bool, typer.Option(help="Restore load by switching. Without it, all waits for repair.")
    ] = True,
    overwrite: Overwrite = False,
    json: Json = False,
) -> None:
    """Make network tables from an OpenDSS or pandapower model."""
    from outagelab.api.importing import import_network

    result = import_network(
        model,
        out=out,
        defaults=defaults,
        opendss_values=opendss_values,
        switching=switching,
        overwrite=overwrite,
    )
    warn(result.notes)
    if json:
        print_json(result)
        return
    rows = [
        ("Load points", f"{result.load_points:,} of {result.model_loads:,}"),
        ("Load (kW)", f"{result.peak_kw:,.2f} of {result.model_kw:,.2f}"),
        ("Customers", result.customers),
        *((f"Components: {name}", count) for name, count in result.components.items()),
        *((f"Devices: {kind}", count) for kind, count in result.devices.items()),
        ("Normally open devices", result.ties),
        ("Generators", result.generators),
    ]
    print_table(f"{result.name}: imported into {result.out}", ["What", "Imported"], rows)
    say("Assumed, and for how many")
    for assumption, count in result.assumptions.select("assumption", "count").rows():
        say(textwrap.fill(f"- {assumption} ({count:,})", 100, subsequent_indent="  "))
    say(f"{result.report} lists all that each assumption applies to.")
