"""Replacements that the register lists under new ids."""

import pytest

from outagelab.api.lifetimes import fit
from tests.lifetimes.fleets import load, log_of

DAYS = [f"{2012 + n % 8}-0{1 + n % 9}-1{n % 7}" for n in range(12)]


def notes_of(folder, *, retired=False, new_ids=True, later=(), install=lambda day: day):
    old = [f"T{n},transformer,{1970 + n % 30}-03-05," for n in range(60)]
    if retired:
        old[:12] = [row + day for row, day in zip(old, DAYS, strict=False)]
    new = [f"N{n},transformer,{install(day)}," for n, day in enumerate(DAYS)] * new_ids
    log = log_of(*(f"T{n}, {day} 09:00" for n, day in enumerate(DAYS)), *later)
    db = load(folder, "\n".join(["id,type,installed,retired", *old, *new]), log)
    return " ".join(fit(db=db, model="constant", save=False).notes)


@pytest.mark.parametrize("install", [lambda day: day, lambda day: day[:4]])
def test_old_ids_that_were_never_retired_are_noted(tmp_path, install):
    assert "the fleet is about 60, not 72" in notes_of(tmp_path, install=install)


@pytest.mark.parametrize(
    "register",
    [
        {"retired": True},
        {"new_ids": False},
        {"later": [f"T{n}, 2020-06-01 09:00, Lightning" for n in range(8)]},
    ],
)
def test_other_registers_are_not(tmp_path, register):
    assert "the fleet is about" not in notes_of(tmp_path, **register)
