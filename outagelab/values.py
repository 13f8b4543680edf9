"""Checks the value of an option, whatever a program passed for it."""

from numbers import Real
from typing import Any

from outagelab.errors import InputError, Problem


def is_number(value: Any, least: float, most: float) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and least <= value <= most  # type: ignore[operator]


def is_whole(value: Any, least: float, most: float) -> bool:
    """1e6 is whole too, so the caller converts it."""
    return is_number(value, least, most) and value == int(value)


def store_as(kind: type, options: object, *names: str) -> None:
    """Make checked fields of a frozen dataclass plain, as loops, TOML and JSON need them."""
    for name in names:
        if (value := getattr(options, name)) is not None:
            object.__setattr__(options, name, kind(value))


def not_possible(option: str, value: Any, remedy: str) -> Problem:
    flag = f"--{option.replace('_', '-')}"
    return Problem("this value is not possible", remedy, field=flag, value=str(value))


def need_number(option: str, value: Any, least: float, most: float) -> None:
    if not is_number(value, least, most):
        raise InputError(not_possible(option, value, f"Give a number from {least:,} to {most:,}"))


def need_whole(option: str, value: Any, least: int, most: int) -> None:
    if not is_whole(value, least, most):
        remedy = f"Give a whole number from {least:,} to {most:,}"
        raise InputError(not_possible(option, value, remedy))


def need_choice(option: str, value: Any, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(not_possible(option, value, f"Use one of: {', '.join(choices)}"))


def need_some_rows(top: int | None) -> None:
    if top is not None and top < 1:
        raise InputError(Problem("too small", "Give 1 or more", field="--top", value=str(top)))
