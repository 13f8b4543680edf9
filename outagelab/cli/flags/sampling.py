"""The flags of a simulation."""

from typing import Annotated, Any

from outagelab.cli.flags.common import under
from outagelab.cli.flags.pairs import parse_numbers

flag = under("Simulation")

Threads = Annotated[int | None, flag("N", "Default: one for each core, up to 8.")]


def sampling_flags(
    years: Annotated[int | None, flag("N", "Years to simulate. Default: 10,000.")] = None,
    seed: Annotated[int, flag("N", "The same seed gives the same result.")] = 0,
    threads: Threads = None,
    scheduler: Annotated[
        str | None, flag("ADDRESS", "Run on this Dask scheduler instead of threads.")
    ] = None,
    target: Annotated[
        list[str] | None, flag("INDEX=VALUE", "The chance of a year above it: saidi_hours=4.")
    ] = None,
) -> dict[str, Any]:
    return {
        "years": years,
        "seed": seed,
        "threads": threads,
        "scheduler": scheduler,
        "targets": parse_numbers(target, "--target", "saidi_hours=4"),
    }
