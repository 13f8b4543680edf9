"""Reads files of bus coordinates."""

import math
import re
from contextlib import suppress
from pathlib import Path

from outagelab.importers.opendss.syntax import commands
from outagelab.tables.formats.documents import read_document

Positions = dict[str, tuple[float, float]]

_USUAL_NAME = re.compile(r"bus_?(coord|xy)", re.IGNORECASE)


def read_positions(path: Path, *, latitude_first: bool = False) -> Positions:
    """Rows that are not a name and two numbers are headings."""
    positions = {}
    for _, words in commands(read_document(path, "a file of bus coordinates").text):
        with suppress(ValueError):
            x, y = (float(word.value) for word in words[1:3])
            if math.isfinite(x + y):
                bus = words[0].value.lower().split(".")[0]
                positions[bus] = (y, x) if latitude_first else (x, y)
    return positions


def file_beside(script: Path) -> Path | None:
    """The one file of coordinates in the script's folder. Run files often load it, not masters."""
    found = [p for p in script.parent.iterdir() if _USUAL_NAME.search(p.name) and p.is_file()]
    return found[0] if len(found) == 1 else None
