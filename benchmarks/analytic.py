"""The analytic engine on 100,000 components against OpenDSS, and on ten times as many."""

import tempfile
import time
from pathlib import Path

import outagelab
from benchmarks import measuring
from benchmarks.measuring import at_most, best_seconds, print_header
from benchmarks.networks import utility_tables, write_opendss, write_tables

COMPONENTS = 100_000


def time_opendss(model: Path) -> tuple[float, float, float]:
    """Seconds to load and solve, seconds for RelCalc, and its SAIFI."""
    import opendssdirect as dss

    loading = best_seconds(lambda: dss.Text.Command(f'Redirect "{model}"'), repeats=1)
    calculating = best_seconds(lambda: dss.Text.Command("RelCalc"))
    dss.Meters.First()
    return loading, calculating, dss.Meters.SAIFI()


def time_in_memory(tables: dict) -> tuple[float, float, float]:
    """Seconds for a first assessment, which builds the graph, for a later one, and SAIFI."""
    outagelab.assess("rbts_bus2")
    firsts = []
    for _ in range(3):
        network = outagelab.Network(**tables)
        started = time.perf_counter()
        saifi = outagelab.assess(network).system.saifi
        firsts.append(time.perf_counter() - started)
    return min(firsts), best_seconds(lambda: outagelab.assess(network)), saifi


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder, tables = Path(name), utility_tables(COMPONENTS)
        first, again, saifi = time_in_memory(tables)
        loading, relcalc, their_saifi = time_opendss(write_opendss(tables, folder / "model.dss"))
        small = measuring.outagelab("assess", write_tables(tables, folder / "small"))
        large_folder = write_tables(utility_tables(10 * COMPONENTS), folder / "large")
        large = measuring.outagelab("assess", large_folder)
    print(f"OpenDSS loads in {loading:.1f} s and calculates in {relcalc:.3f} s.")
    print(f"Its SAIFI, with no bus faults, is {their_saifi:.4f}, and ours {saifi:.4f}.\n")
    print_header()
    at_most("100,000 components in memory", f"{again:.3f} s", again / relcalc, 2, "RelCalc")
    at_most("… and building their graph", f"{first:.3f} s", first / relcalc, 2, "RelCalc")
    whole = small.seconds / (loading + relcalc)
    at_most("The whole command", f"{small.seconds:.2f} s", whole, 0.1, "OpenDSS")
    growth, memory = large.seconds / small.seconds, f"{large.peak_megabytes:,.0f} MB"
    at_most("1,000,000 components: time", f"{large.seconds:.1f} s", growth, 13, "a tenth")
    at_most("… memory", memory, large.peak_megabytes / small.peak_megabytes, 13, "a tenth")
    at_most("… memory", memory, large.peak_megabytes / 4000, 1, "4 GB")


if __name__ == "__main__":
    main()
