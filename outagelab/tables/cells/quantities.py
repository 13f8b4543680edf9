"""Units of measure, as headers and cells state them."""

import re
from functools import cache

from outagelab.tables.cells.words import known_words, split_words

_FORMAT = re.compile(r"(?i)(?:[dmyhsjta]{1,4}[-/.: ]+)+[dmyhsja]{2,4}")


@cache
def unit_names(dimension: str) -> dict[str, str]:
    """The unit that each word of a dimension names."""
    units = known_words()["units"][dimension]
    return {word: name for name, unit in units.items() for word in unit["words"].split()}


def unit_size(dimension: str, unit: str) -> float:
    return known_words()["units"][dimension][unit]["size"]


def dimension_of(unit: str) -> str | None:
    return next((name for name, units in known_words()["units"].items() if unit in units), None)


def factor(unit: str, to_unit: str) -> float:
    """What a number in `unit` is multiplied by to give it in `to_unit`."""
    dimension = dimension_of(to_unit) or ""
    return unit_size(dimension, unit) / unit_size(dimension, to_unit)


def stated_unit(words: tuple[str, ...], dimension: str) -> str | None:
    """The unit among the words of a header, if there is exactly one."""
    names = unit_names(dimension)
    # A lone letter is a unit only at the end: the s of "Customer's minutes" is none.
    found = {names[w] for w in words if w in names and (len(w) > 1 or w == words[-1])}
    return found.pop() if len(found) == 1 else None


def is_unit_label(cell: str) -> bool:
    """Whether a cell is nothing but a unit, such as "min", "[1/yr]" or "dd/mm/yyyy"."""
    text = cell.strip("()[] ")
    words = [word for word in split_words(text) if word not in ("per", "in", "f", "failures")]
    if "/" in text:
        words = [word for word in words if word != "1"]
    units = {word for dimension in known_words()["units"] for word in unit_names(dimension)}
    return bool(_FORMAT.fullmatch(text) or (words and set(words) <= units | {"percent", "utc"}))
