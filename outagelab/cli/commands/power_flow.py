"""`outagelab power-flow`."""

from typing import Annotated, Any, Literal

import typer

from outagelab.cli.flags import study
from outagelab.cli.flags.common import Json, top_flag
from outagelab.cli.flags.grouping import with_flags
from outagelab.cli.printing.output import print_json, print_table, say, warn


@with_flags(study.network_flags)
def power_flow_command(
    opened: Annotated[
        list[str] | None,
        typer.Option("--open", metavar="DEVICE", help="Open this device. May be repeated."),
    ] = None,
    closed: Annotated[
        list[str] | None,
        typer.Option("--close", metavar="DEVICE", help="Close this device. May be repeated."),
    ] = None,
    load: Annotated[Literal["peak", "average"], typer.Option(help="The load to carry.")] = "peak",
    top: Annotated[int, top_flag("Show the N worst rows.")] = 10,
    json: Json = False,
    **options: Any,
) -> None:
    """Give the voltages and loadings of one configuration of a network."""
    from outagelab.api.power_flow import power_flow

    result = power_flow(open=opened or (), close=closed or (), load=load, **options)
    warn(result.notes)
    if json:
        print_json(result)
        return
    lowest = result.nodes.drop_nulls("voltage_pu").sort("voltage_pu").head(top)
    title = f"{result.network}: the lowest voltages at {load} load"
    print_table(title, ["Node", "Nominal (kV)", "Voltage (pu)"], lowest.rows())
    fullest = result.components.sort("loading", "kva", descending=True, nulls_last=True).head(top)
    headers = ["Component", "Flow (kVA)", "Current (A)", "Loading (1 = rating)"]
    print_table("The highest loadings", headers, fullest.rows())
    if dark := result.nodes["voltage_pu"].null_count():
        say(f"Nodes with no supply: {dark:,}.")
