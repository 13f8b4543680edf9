"""The options and the tables that the predicting commands share."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from outagelab.cli.output import cell_text, print_table, say
from outagelab.errors import InputError, Problem

if TYPE_CHECKING:
    from collections.abc import Callable

    import polars as pl

    from outagelab.api.assess import Prediction
    from outagelab.api.networks import Network

NetworkArgument = Annotated[
    str,
    typer.Argument(metavar="NETWORK", help="A folder, a workbook, or a sample such as rbts_bus2."),
]
ScenarioOption = Annotated[
    str | None,
    typer.Option(
        "--scenario", metavar="FILE", help="A scenario file, or the name of one beside the network."
    ),
]
UseFits = Annotated[
    bool,
    typer.Option("--use-fits", help="Take failure rates and repair times from the stored fits."),
]
FitsLog = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="Use the fits of this log, where there are several."),
]
HorizonYears = Annotated[
    int | None,
    typer.Option(metavar="N", help="Average over the next N years from today's ages. Default: 1."),
]
MomentaryMinutes = Annotated[
    float | None,
    typer.Option(metavar="N", help="Count interruptions up to this long in MAIFI. Default: none."),
]
Planned = Annotated[
    Literal["include", "exclude"] | None,
    typer.Option(help="Maintenance outages. Default: include."),
]
CutSetOrder = Annotated[
    int | None,
    typer.Option(metavar="N", help="The most faults that overlap on closed loops. Default: 2."),
]
Years = Annotated[int | None, typer.Option(metavar="N", help="Years to simulate. Default: 10,000.")]
Seed = Annotated[int, typer.Option(metavar="N", help="The same seed gives the same result.")]
Threads = Annotated[
    int | None, typer.Option(metavar="N", help="Default: one for each core, up to 8.")
]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler instead of threads."),
]
Targets = Annotated[
    list[str] | None,
    typer.Option(metavar="INDEX=VALUE", help="The chance of a year above it: saidi_hours=4."),
]
LoadCurves = Annotated[
    bool, typer.Option("--load-curves", help="Take the load at the hour of each outage.")
]
Decimal = Annotated[
    Literal["point", "comma"] | None,
    typer.Option(help="The decimal mark of the network's files, where they leave it open."),
]
Encoding = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The encoding of the network's files, such as cp1252."),
]
By = Annotated[
    Literal["feeder", "sector", "load_point", "component", "cause"],
    typer.Option(help="The table to show beside the system's indices."),
]
Top = Annotated[int, typer.Option(metavar="N", min=1, help="Show the N worst rows of that table.")]

LABELS = {
    "saifi": "SAIFI (interruptions/year)",
    "saidi_hours": "SAIDI (h/year)",
    "caidi_hours": "CAIDI (h)",
    "asai": "ASAI",
    "maifi": "MAIFI (momentaries/year)",
    "ens_kwh": "ENS (kWh/year)",
    "aens_kwh": "AENS (kWh/customer/year)",
    "effective_saifi": "Effective SAIFI",
    "effective_saidi_hours": "Effective SAIDI (h/year)",
    "effective_ens_kwh": "Effective ENS (kWh/year)",
    "cost": "Cost ({currency}/year)",
    "saici": "SAICI ({currency}/customer/year)",
}

_COLUMNS = {
    "type": "Type",
    "customers": "Customers",
    "failures_per_year": "Failures/year",
    "outage_hours_per_year": "Hours/year",
    "mean_down_hours": "Mean down (h)",
    "mean_up_years": "Mean up (years)",
    "effective_outage_hours_per_year": "Effective hours/year",
    "saifi": "SAIFI",
    "saidi_hours": "SAIDI (h)",
    "caidi_hours": "CAIDI (h)",
    "ens_kwh": "ENS (kWh)",
    "cost": "Cost",
}


def open_network(source: str, decimal: str | None, encoding: str | None) -> "Network":
    from outagelab.api.networks import load_network

    return load_network(source, decimal=decimal, encoding=encoding)


def targets_of(texts: list[str] | None) -> dict[str, float]:
    return dict(map(_target, texts or []))


def _target(text: str) -> tuple[str, float]:
    index, _, value = text.partition("=")
    try:
        return index.strip(), float(value)
    except ValueError:
        remedy = "Write it like saidi_hours=4"
        raise InputError(Problem("not a target", remedy, field="--target", value=text)) from None


def label(index: str, currency: str | None) -> str:
    return LABELS[index].format(currency=currency)


def index_text(index: str, value: float | None) -> str:
    """ASAI is nearly 1, so it needs more digits to say anything."""
    return cell_text(value, 8 if index == "asai" else 5)


def estimate_text(value: float | None, error: float | None) -> str:
    """A value with as many digits as its standard error supports."""
    if value is None or not error:
        return cell_text(value)
    return f"{value:,.{max(0, 1 - math.floor(math.log10(error)))}f}"


def print_breakdown(result: "Prediction", by: str, top: int) -> None:
    """One of the result's tables, worst first, and where the parameters came from."""
    frame: pl.DataFrame = getattr(result, f"{by}s")
    worst = "outage_hours_per_year" if by == "load_point" else "saidi_hours"
    columns = [name for name in _COLUMNS if name in frame.columns]
    rows = frame.sort(worst, descending=True, nulls_last=True, maintain_order=True).head(top)
    name = by.replace("_", " ")
    title = f"By {name}" + (f": the worst {top} of {frame.height:,}" if frame.height > top else "")
    headers = [name.capitalize(), *(_COLUMNS[column] for column in columns)]
    print_table(title, headers, rows.select("id", *columns).rows())
    if (sources := result.parameter_sources) is not None:
        headers = [column.replace("_", " ").capitalize() for column in sources.columns]
        print_table("Parameters: fitted or default", headers, sources.rows())
    say_horizon(result.study.horizon_years)


def say_horizon(years: int) -> None:
    if years > 1:
        say(f"The indices are yearly means over the next {years} years.")


@contextmanager
def progress_bar(description: str) -> Iterator["Callable[[float], Any]"]:
    """A bar on standard error, shown only on a terminal."""
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(description, total=1)
        yield lambda share: bar.update(task, completed=share)
