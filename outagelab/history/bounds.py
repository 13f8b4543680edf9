"""The numbers that the flags of a log may take. Beyond them lies a slip of the hand."""

from outagelab.errors import InputError, Problem
from outagelab.units import MOST_LOG_YEARS

_BOUNDS = {
    "--customers-served": (1, 10**10),
    "--kva-served": (1, 10**12),
    "--momentary-minutes": (0, 1440),
    "--period-years": (0.001, MOST_LOG_YEARS),
    "--cemi-n": (1, 10**6),
    "--celid-s-hours": (0.001, 10**6),
    "--celid-t-hours": (0.001, 10**6),
    "--top": (1, 10**9),
}


def check_number(value: float | None, flag: str) -> None:
    lowest, highest = _BOUNDS[flag]
    if value is not None and not lowest <= value <= highest:
        remedy = f"Give {lowest:,} to {highest:,}"
        problem = Problem("this number cannot be used", remedy, field=flag, value=str(value))
        raise InputError(problem)
