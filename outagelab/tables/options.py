"""What a user can state about a file, where the file itself leaves room for doubt."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from zoneinfo import available_timezones

from outagelab.errors import Problem, raise_if_any, suggest

CHOICES = {
    "date_order": ("dmy", "mdy", "ymd"),
    "duration_unit": ("seconds", "minutes", "hours", "days"),
    "length_unit": ("km", "m", "mi", "ft"),
    "decimal": ("point", "comma"),
}

_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}


@dataclass(frozen=True)
class ReadOptions:
    """Each option has the flag of its name, but for `columns`, whose flag is `--map`."""

    columns: Mapping[str, str] = field(default_factory=dict)
    date_order: str | None = None
    duration_unit: str | None = None
    length_unit: str | None = None
    timezone: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    header_row: int | None = None

    def __post_init__(self) -> None:
        raise_if_any(self._problems())

    @property
    def separator_character(self) -> str | None:
        return self.separator and _SEPARATOR_NAMES.get(self.separator, self.separator)

    def _problems(self) -> Iterator[Problem]:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                yield self._problem(name, "this is not known", f"Use one of: {', '.join(choices)}")
        if self.timezone is not None and self.timezone not in (zones := available_timezones()):
            yield self._problem(
                "timezone", "no time zone has this name", suggest(self.timezone, zones)
            )
        if self.encoding is not None and not _is_text_encoding(self.encoding):
            remedy = "Give a name such as utf-8, utf-16, cp1252 or cp1250"
            yield self._problem("encoding", "no encoding has this name", remedy)
        mark = self.separator_character
        if mark is not None and (len(mark.encode()) != 1 or mark in '"\r\n'):
            yield self._problem("separator", "this cannot part cells", "Give one character, or tab")
        if self.header_row is not None and self.header_row < 1:
            yield self._problem("header_row", "rows count from 1", "Give 1 or more")

    def _problem(self, name: str, cause: str, remedy: str) -> Problem:
        flag = f"--{name.replace('_', '-')}"
        return Problem(cause, remedy, field=flag, value=str(getattr(self, name)))


def _is_text_encoding(name: str) -> bool:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return False
    return True
