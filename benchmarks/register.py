"""Time and memory of a fit on a large simulated register.

    python -m benchmarks.register [--assets 500000]

Each command runs in a process of its own, as a user would run it. The fit's time is also given
over that of loading the same files, a ratio that carries over to other machines.
"""

import argparse
import json
import tempfile
from datetime import datetime
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.measuring import outagelab

LOG_YEARS = 10
# Type: share of the register, Weibull shape and scale in years, and whether it fails by the km.
TYPES = {
    "transformer": (0.4, 3.0, 50.0, False),
    "switch": (0.1, 2.0, 70.0, False),
    "overhead_line": (0.3, 2.2, 40.0, True),
    "cable": (0.2, 3.0, 35.0, True),
}


def simulate_type(name: str, count: int, rng: np.random.Generator) -> tuple[pl.DataFrame, ...]:
    """Assets and their failures, with times in years from the start of the log."""
    _, shape, scale, per_km = TYPES[name]
    ids = pl.Series([f"{name}-{number}" for number in range(count)])
    installed = -rng.uniform(0, 50, count)
    km = rng.uniform(0.05, 0.6, count) if per_km else np.ones(count)
    born, clock, failures = installed.copy(), np.zeros(count), []
    while (clock < LOG_YEARS).any():
        hazard = ((clock - born) / scale) ** shape + rng.exponential(size=count) / km
        clock = born + scale * hazard ** (1 / shape)
        failures.append(pl.DataFrame({"component": ids, "time": clock}).filter(clock < LOG_YEARS))
        born = born if per_km else clock
    assets = {"id": ids, "type": name, "time": installed, "length_km": km if per_km else None}
    return pl.DataFrame(assets), pl.concat(failures)


def write_files(folder: Path, count: int) -> int:
    rng = np.random.default_rng(0)
    parts = [simulate_type(name, round(count * TYPES[name][0]), rng) for name in TYPES]
    assets, log = (pl.concat(frames, how="vertical_relaxed") for frames in zip(*parts, strict=True))
    minutes = (pl.col("time") * 365.25 * 1440).cast(pl.Int64)
    moment = datetime(2011, 1, 1) + pl.duration(minutes=minutes)
    assets.with_columns(installed=moment.dt.date()).drop("time").write_csv(folder / "assets.csv")
    durations = pl.Series(rng.lognormal(5, 0.5, len(log)).round())
    log = log.select("component", start=moment, duration_minutes=durations, customers=12)
    log.with_columns(cause=pl.lit("Equipment")).write_csv(folder / "log.csv")
    return len(log)


def run(folder: Path, *arguments: str) -> tuple[dict, float]:
    """Run a command, print what it took, and return its JSON and its seconds."""
    done = outagelab(*arguments, "--json", folder=folder)
    print(f"{arguments[0]:9}{done.seconds:6.1f} s, peak {done.peak_megabytes:,.0f} MB")
    return json.loads(done.output), done.seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--assets", type=int, default=500_000)
    count = parser.parse_args().assets
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        print(f"{count:,} assets, {write_files(folder, count):,} failures in {LOG_YEARS} years")
        _, loading = run(folder, "ingest", "log.csv", "--assets", "assets.csv")
        fitted, fitting = run(folder, "fit")
        run(folder, "forecast")
    print(f"The fit takes {fitting / loading:.1f} times as long as loading.")
    for group in fitted["groups"]:
        model, truth = group["models"]["weibull"], TYPES[group["id"]]
        print(
            f"{group['id']}: {group['chosen']}; Weibull shape {model['shape']:.3f} "
            f"(true {truth[1]}), scale {model['scale']:.2f} (true {truth[2]})"
        )


if __name__ == "__main__":
    main()
