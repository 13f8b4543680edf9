"""Reads the values of flags that are written NAME=VALUE."""

from outagelab.errors import InputError, Problem


def parse_pairs(pairs: list[str] | None, flag: str, form: str) -> list[tuple[str, str]]:
    """The two sides of each NAME=VALUE."""
    parts = [pair.partition("=") for pair in pairs or []]
    for name, equals, value in parts:
        if not (name and equals):
            remedy = f"Write it as {flag} {form}"
            raise InputError(Problem("a part is missing", remedy, value=name + equals + value))
    return [(name.strip(), value.strip()) for name, _, value in parts]


def parse_names(pairs: list[str] | None, flag: str, form: str) -> dict[str, str]:
    """The value of each NAME=VALUE, where a name can have only one."""
    values: dict[str, str] = {}
    for name, value in parse_pairs(pairs, flag, form):
        if values.setdefault(name, value) != value:
            cause = f"it is given as both {values[name]!r} and {value!r}"
            raise InputError(Problem(cause, "Give one of them", field=flag, value=name))
    return values


def parse_numbers(pairs: list[str] | None, flag: str, example: str) -> dict[str, float]:
    """The number of each NAME=NUMBER, by its name."""
    texts = parse_names(pairs, flag, example)
    return {name: parse_number(text, flag, example) for name, text in texts.items()}


def parse_number(text: str, flag: str, example: str) -> float:
    try:
        return float(text)
    except ValueError:
        remedy = f"Write it as {flag} {example}"
        raise InputError(Problem("not a number", remedy, field=flag, value=text)) from None
