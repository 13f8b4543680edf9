"""What a user can state about a file, where the file itself leaves room for doubt."""

from collections.abc import Mapping
from dataclasses import dataclass, field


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
