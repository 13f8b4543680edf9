"""Problems in a user's input, as data and as an exception."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

FLAG = re.compile(r"(?<![\w-])--([a-z]+(?:-[a-z]+)*)")
"""Finds a flag in a message, for readers who have no command line. Group 1 is its name."""

_PROBLEMS_IN_MESSAGE = 50
_VALUE_CHARACTERS_IN_MESSAGE = 80


@dataclass(frozen=True)
class Problem:
    """One thing wrong with the input: where it is, why it is wrong, and what to do.

    `row` is the number that an editor or a spreadsheet shows, counting from 1.
    """

    cause: str
    remedy: str = ""
    file: str | None = None
    row: int | None = None
    field: str | None = None
    value: str | None = None

    def __str__(self) -> str:
        place = [self.file, self.row and f"row {self.row}", self.field]
        where = ", ".join(str(part) for part in place if part)
        if self.value is not None:
            where = f"{where} {self.value[:_VALUE_CHARACTERS_IN_MESSAGE]!r}".strip()
        sentences = " ".join(_sentence(text) for text in (self.cause, self.remedy) if text)
        return f"{where}: {sentences}" if where else sentences


class InputError(Exception):
    """The input cannot be used as it is. `problems` holds every reason found."""

    problems: tuple[Problem, ...]

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:_PROBLEMS_IN_MESSAGE]]
        if len(self.problems) > len(lines):
            lines.append(f"... and {len(self.problems) - len(lines):,} more problems.")
        return "\n".join(lines)


def raise_if_any(problems: Iterable[Problem]) -> None:
    """Raise one `InputError` that carries all the problems, if there are any."""
    if found := tuple(problems):
        raise InputError(*found)


def suggest(word: str, known: Iterable[str]) -> str:
    """A remedy that names the nearest known word, or lists some when none is near."""
    choices = sorted(set(known))
    if nearest := get_close_matches(word, choices, n=1):
        return f"Did you mean {nearest[0]!r}?"
    if not choices:
        return "There are none to choose from."
    return f"Use one of: {', '.join(choices[:12])}{', ...' if len(choices) > 12 else ''}"


def _sentence(text: str) -> str:
    return text if text.endswith((".", "?")) else f"{text}."
