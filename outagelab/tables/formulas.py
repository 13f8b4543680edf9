"""Keeps text that starts like a spreadsheet formula from running as one, and undoes that."""

import polars as pl

# Apostrophes already there are part of the pattern, so that unguarding restores any text exactly.
_LIKE_FORMULA = r"'*\s*[=+\-@\t\r]"


def guard_formulas(text: pl.Series) -> pl.Series:
    """Puts an apostrophe before each cell that a spreadsheet would take for a formula."""
    return text.str.replace(f"^({_LIKE_FORMULA})", "'$1")


def unguard_formulas(text: pl.Series) -> pl.Series:
    """The inverse of `guard_formulas`."""
    if not text.str.starts_with("'").any():
        return text
    return text.str.replace(f"^'({_LIKE_FORMULA})", "$1")
