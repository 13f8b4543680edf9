"""The demo runs the whole path, and leaves a user's own data alone."""

import pytest

from outagelab.api.sample_utility import load_sample_utility

LOG = "start,end,customers\n2024-03-01 10:00,2024-03-01 12:00,50\n"


def test_the_fitted_parameters_feed_a_simulation_that_lands_near_history(cli):
    demo = cli("demo", "--json").json
    fitted = {r["type"] for r in demo["simulation"]["parameter_sources"] if r["model"]}
    assert fitted == {"cable", "overhead_line", "pad_transformer", "pole_transformer"}
    # The fleet has aged since the middle of the log, and ten years of storms are a small sample.
    for index in ("saifi", "saidi_hours"):
        logged = demo["history"]["per_year"][index]
        assert demo["simulation"]["system"][index] == pytest.approx(logged, rel=0.25)
    assert demo["simulation"]["system"]["saici"] > 0

    summary = cli("demo", "--no-dashboard")
    assert summary.status == 0
    assert "is simulated" in summary.out
    assert demo["ranking"]["components"][0]["id"] in summary.out
    assert len(summary.out.splitlines()) < 45


def test_a_log_loaded_after_the_demo_is_not_mixed_into_the_sample(cli, tmp_path):
    load_sample_utility()
    (tmp_path / "mine.csv").write_text(LOG)
    assert cli("ingest", "mine.csv").status == 0
    assert cli("indices", "--json").json["system"]["customers_interrupted"] == 50
