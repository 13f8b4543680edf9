"""Gives a command whole groups of flags, so that each is declared once."""

import inspect
from collections.abc import Callable
from typing import Any

Command = Callable[..., None]
Group = Callable[..., dict[str, Any]]
"""Its parameters are flags, and it returns the keywords of the API that they stand for."""


def with_flags(*groups: Group) -> Callable[[Command], Command]:
    """The command gets the groups' keywords in its `**options`.

    Where a flag is declared more than once, all get its value, and the first gives its help.
    """

    def decorate(command: Command) -> Command:
        declared: dict[str, inspect.Parameter] = {}
        for function in (command, *groups):
            declared |= {n: p for n, p in _flags(function).items() if n not in declared}
        # NETWORK comes before any argument of the command's own.
        parameters = sorted(declared.values(), key=lambda flag: flag.name != "network")

        def run(**values: Any) -> None:
            keywords = {name: values[name] for name in _flags(command)}
            for group in groups:
                keywords |= group(**{name: values[name] for name in _flags(group)})
            command(**keywords)

        run.__name__, run.__doc__ = command.__name__, command.__doc__
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {flag.name: flag.annotation for flag in parameters}
        return run

    return decorate


def without(group: Group, name: str) -> Group:
    """The group less one flag, which keeps its default."""

    def rest(**values: Any) -> dict[str, Any]:
        return group(**values)

    kept = [flag for flag in _flags(group).values() if flag.name != name]
    rest.__signature__ = inspect.Signature(kept)  # type: ignore[attr-defined]
    return rest


def _flags(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    parameters = inspect.signature(function).parameters.items()
    return {name: each for name, each in parameters if each.kind is not each.VAR_KEYWORD}
