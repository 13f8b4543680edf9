"""The numbers that the flags of a log may take. Beyond them lies a slip of the hand."""

import re
from pathlib import Path

from outagelab.units import MOST_LOG_YEARS
from outagelab.values import need_number, need_whole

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
_WHOLE = ("--cemi-n", "--top")


def check_number(value: object, flag: str) -> None:
    if value is not None:
        need = need_whole if flag in _WHOLE else need_number
        need(flag.removeprefix("--"), value, *_BOUNDS[flag])  # type: ignore[arg-type]


def as_count(customers: float | str | Path | None) -> float | None:
    """The count, with any mark between thousands. None for other text, such as a file's name."""
    if customers is None or isinstance(customers, Path):
        return None
    if not isinstance(customers, str):
        return customers
    if re.fullmatch(r"\d{1,3}([,._' ]\d{3})+", customers):
        return float(re.sub(r"\D", "", customers))
    return float(customers) if re.fullmatch(r"[-+]?\d+(\.\d+)?([eE]\d+)?", customers) else None
