"""Splits an OpenDSS script into commands and their parameters."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

_CLOSERS = {'"': '"', "'": "'", "(": ")", "[": "]", "{": "}"}
_QUOTED = "|".join(
    rf"{re.escape(opener)}[^{re.escape(closer)}]*{re.escape(closer)}?"
    for opener, closer in _CLOSERS.items()
)
_WORD = rf"{_QUOTED}|(?:[^\s,=!/]|/(?!/))+"
_TOKEN = re.compile(rf"\s*({_WORD}|)\s*([,=]?)")


class Parameter(NamedTuple):
    """`name` is in lower case, and empty for a value given by position."""

    name: str
    value: str
    opener: str = ""  # kept, since OpenDSS does arithmetic only inside quotes or brackets

    def __str__(self) -> str:
        value = f"{self.opener}{self.value}{_CLOSERS[self.opener]}" if self.opener else None
        return f"{self.name}{'=' if self.name else ''}{value or quoted(self.value)}"


def quoted(value: str) -> str:
    """The value as one token, whatever it holds."""
    if re.fullmatch(r"[\w.+%*-]+", value):
        return value
    opener = next((opener for opener, closer in _CLOSERS.items() if closer not in value), '"')
    return f"{opener}{value.replace(_CLOSERS[opener], '')}{_CLOSERS[opener]}"


def commands(text: str) -> Iterator[tuple[int, list[Parameter]]]:
    """The row and the parameters of each line that holds more than comments."""
    in_comment = False
    for row, line in enumerate(text.split("\n"), start=1):
        if in_comment or line.lstrip().startswith("/*"):
            in_comment = "*/" not in line
        elif found := parameters(re.sub(r"^\s*~", "~ ", line)):
            yield row, found


def parameters(line: str) -> list[Parameter]:
    found, name = [], ""
    for token in _TOKEN.finditer(re.sub(r"[\x00-\x1f]", " ", line)):
        word, delimiter = token.groups()
        if not word and not delimiter:  # a comment, or the end
            break
        opener = word[:1] if word[:1] in _CLOSERS else ""
        value = word[1:].removesuffix(_CLOSERS[opener]) if opener else word
        if delimiter == "=":
            name = value.lower()
        elif word:
            found.append(Parameter(name, value, opener))
            name = ""
    return found


def full_name(word: str, known: Sequence[str]) -> str | None:
    """As in OpenDSS, a shortened word stands for the first known one that begins with it."""
    if word in known:
        return word
    return next((name for name in known if word and name.startswith(word)), None)
