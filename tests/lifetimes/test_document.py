"""The stored document gives back the fit, whole."""

import dataclasses

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from outagelab.api.ingest import ingest
from outagelab.api.lifetimes import fit, stored_fit
from outagelab.resources import bundled
from tests.tables.saving import save

UTILITY = bundled("sample_data") / "utility"


def assert_same(stored, made, place="fit"):
    """Through every field, so that one which the document forgets is found."""
    assert type(stored) is type(made), place
    if isinstance(made, pl.DataFrame):
        is_plotted = ".curves." in place
        if made.width:
            assert_frame_equal(stored, made, check_exact=not is_plotted, rel_tol=1e-5, abs_tol=0)
        assert stored.height == made.height
    elif dataclasses.is_dataclass(made):
        assert_same(vars(stored), vars(made), place)
    elif isinstance(made, dict):
        assert list(stored) == list(made), place
        for key, value in made.items():
            assert_same(stored[key], value, f"{place}.{key}")
    elif isinstance(made, tuple):
        for pair in zip(stored, made, strict=True):
            assert_same(*pair, place)
    else:
        assert stored == made, place


@pytest.mark.parametrize("assets", [UTILITY / "assets.csv", None])
def test_every_field_comes_back(tmp_path, assets):
    db = tmp_path / "a.duckdb"
    ingest(UTILITY / "outages.csv", db=db, assets=assets)
    lives = {"cable": 90.0} if assets else None
    made = fit(db=db, to_date="2024", model="weibull", expected_life_years=lives)
    assert_same(stored_fit(db=db), made)


def test_a_fit_of_no_failures_comes_back(tmp_path):
    db = tmp_path / "a.duckdb"
    log = "start,duration_minutes,customers,planned\n2020-01-13 10:00,60,5,yes\n"
    ingest(save(tmp_path, log), db=db)
    made = fit(db=db)
    assert made.groups == ()
    assert_same(stored_fit(db=db), made)
