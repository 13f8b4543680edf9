"""Failures simulated per second, against a loop that only draws two exponentials for each."""

import numba
import numpy as np
import polars as pl

import outagelab
from benchmarks.measuring import at_least, best_seconds, print_header
from benchmarks.networks import utility_tables

FLOOR_FAILURES = 200_000_000


@numba.njit(nogil=True)
def draw_only(rng, failures):
    total = 0.0
    for _ in range(failures):
        total += rng.standard_exponential() + rng.standard_exponential()
    return total


def per_second(network, unit, length, threads=1, **options):
    """The rate of the extra failures in a run five times as long, which leaves start-up aside."""
    failures = {}

    def run(size):
        result = outagelab.simulate(network, threads=threads, **{unit: size}, **options)
        failures[size] = result.failures_simulated

    run(length)
    short, long = (best_seconds(lambda size=size: run(size)) for size in (length, 5 * length))
    return (failures[5 * length] - failures[length]) / (long - short)


def with_ageing(network):
    """Every component on a bathtub curve, at ages from new to nearly worn out."""
    ages = np.linspace(0, 24, network.components.height)
    columns = {"ageing": pl.lit("bathtub"), "expected_life_years": 25.0, "age_years": ages}
    return network.replace(components=network.components.with_columns(**columns))


def main():
    rng, bus2 = np.random.default_rng(0), outagelab.load_network("rbts_bus2")
    draw_only(rng, 1)
    floor = FLOOR_FAILURES / best_seconds(lambda: draw_only(rng, FLOOR_FAILURES))
    print(f"The floor is {floor / 1e6:.0f} million failures a second.\n")
    print_header()

    def report(work, rate, reference, target, unit):
        at_least(work, f"{rate / 1e6:.1f} million/s", rate / reference, target, unit)

    plain = per_second(bus2, "years", 8_000_000)
    report("Sequential, `rbts_bus2`", plain, floor, 0.1, "the floor")
    trials = per_second(bus2, "trials", 100_000_000)
    report("Multinomial, `rbts_bus2`", trials, floor, 0.3, "the floor")
    report("Sequential, two threads", per_second(bus2, "years", 8_000_000, 2), plain, 1.6, "one")
    report("Multinomial, two threads", per_second(bus2, "trials", 10**8, 2), trials, 1.6, "one")
    large = outagelab.Network(**utility_tables(100_000))
    for work, rate in {
        "ageing and load curves": per_second(
            with_ageing(bus2), "years", 2_000_000, load_curves=True
        ),
        "100,000 components": per_second(large, "years", 4000),
        "`mesh18`": per_second("mesh18", "years", 5_000_000),
    }.items():
        report(f"Sequential, {work}", rate, plain, 0.2, "Bus 2")


if __name__ == "__main__":
    main()
