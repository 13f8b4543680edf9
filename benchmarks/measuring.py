"""Times functions and whole commands, and prints the rows of a table of targets."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple


class Finished(NamedTuple):
    seconds: float
    peak_megabytes: float
    output: bytes


def best_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The shortest of several runs, which is the one least disturbed."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def python(*arguments: object, folder: Path | None = None) -> Finished:
    """Run Python in a process of its own. Peak memory is NaN on Windows."""
    # A child's peak counts the memory of the process that forked it, so a small one does that.
    command = [sys.executable, __file__, sys.executable, *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, capture_output=True)
    if done.returncode:
        sys.exit(done.stderr.decode())
    output, _, usage = done.stdout.rstrip().rpartition(b"\n")
    return Finished(*map(float, usage.split()), output)


def outagelab(*arguments: object, folder: Path | None = None) -> Finished:
    return python("-m", "outagelab", *arguments, folder=folder)


def print_header() -> None:
    print("| Work | Measured | Ratio | Target | |\n| --- | --- | ---: | --- | --- |")


def at_least(work: str, measured: str, ratio: float, target: float, unit: str) -> None:
    _print_row(work, measured, ratio, f"at least {target:g} × {unit}", ratio >= target)


def at_most(work: str, measured: str, ratio: float, target: float, unit: str) -> None:
    _print_row(work, measured, ratio, f"at most {target:g} × {unit}", ratio <= target)


def _print_row(work: str, measured: str, ratio: float, target: str, is_met: bool) -> None:
    verdict = "met" if is_met else "**missed**"
    print(f"| {work} | {measured} | {ratio:.2f} | {target} | {verdict} |", flush=True)


def _run_and_report(command: list[str]) -> None:
    started = time.perf_counter()
    status = subprocess.run(command).returncode
    seconds, megabytes = time.perf_counter() - started, float("nan")
    if os.name == "posix":
        import resource

        peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
        megabytes = peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    print(f"\n{seconds} {megabytes}")
    sys.exit(status)


if __name__ == "__main__":
    _run_and_report(sys.argv[1:])
