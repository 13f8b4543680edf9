"""The record of the public surface. `python -m tests.surface.promise` adds what is new to it.

It never takes anything away: what a release offered, every later one offers.
"""

import tempfile
from pathlib import Path

from tests.surface import describing
from tests.surface.documents import json_surface

RECORD = Path(__file__).with_name("promised.txt")
HEADING = "# What users may rely on. Add with `python -m tests.surface.promise`; never remove.\n"


def offered(folder):
    """A place with no words is left out."""
    surface = describing.python_surface() | describing.command_surface()
    surface |= describing.file_surface() | describing.default_surface() | json_surface(folder)
    return {place: words for place, words in surface.items() if words}


def promised():
    lines = RECORD.read_text(encoding="utf-8").splitlines()[1:]
    return {place: set(words.split()) for place, words in (line.split(": ") for line in lines)}


def lacking(wanted, present):
    """The words of `wanted` that `present` does not have in the same place."""
    missing = {place: words - present.get(place, set()) for place, words in wanted.items()}
    return {place: sorted(words) for place, words in missing.items() if words}


def main():
    with tempfile.TemporaryDirectory() as folder:
        surface = offered(folder)
    for place, words in promised().items():
        surface[place] = surface.get(place, set()) | words
    lines = (f"{place}: {' '.join(sorted(surface[place]))}\n" for place in sorted(surface))
    RECORD.write_text(HEADING + "".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()
