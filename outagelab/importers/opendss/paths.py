"""Finds the files that a script written on Windows names."""

import re
from pathlib import Path

from outagelab.errors import InputError, Problem

_ABSOLUTE = re.compile(r"[A-Za-z]:|[\\/]")


def find_file(name: str, folder: Path) -> Path:
    """OpenDSS lets a script's name go without its suffix."""
    for spelling in (name, f"{name}.dss"):
        if (path := find(spelling, folder)) and path.is_file():
            return path
    raise InputError(Problem(f"the file {name!r} is not in {folder}", "Put it there"))


def find(name: str, folder: Path) -> Path | None:
    """The file or folder, whatever its case and slashes.

    A full path from another machine is looked for under `folder`, by its last parts.
    """
    parts = [part for part in re.split(r"[\\/]", name) if part]
    try:
        if (folder / name).exists():
            return folder / name
        starts = range(len(parts)) if _ABSOLUTE.match(name) else [0]
        return next(filter(None, (_descend(folder, parts[start:]) for start in starts)), None)
    except (OSError, ValueError):
        return None


def _descend(path: Path, parts: list[str]) -> Path | None:
    for part in parts:
        if (path / part).exists():
            path = path / part
            continue
        entries = sorted(path.iterdir()) if path.is_dir() else []
        alike = [entry for entry in entries if entry.name.casefold() == part.casefold()]
        if len(alike) > 1:
            cause = f"{part!r} could mean {alike[0].name!r} or {alike[1].name!r}"
            raise InputError(Problem(cause, "Spell it as the file is spelt"))
        if not alike:
            return None
        path = alike[0]
    return path
