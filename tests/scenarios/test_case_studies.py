"""The shipped scenarios against figures computed independently of the engines."""

from functools import cache

import pytest

from outagelab.api.assess import assess
from outagelab.api.compare import compare
from outagelab.api.networks import load_network, sample_networks
from outagelab.api.scenarios import load_scenario, scenario_from_toml, scenarios_of
from tests.scenarios.examples import problems_of

loaded = cache(load_network)

SHIPPED = [
    (network, path.stem)
    for network, folder in sample_networks().items()
    for path in sorted(folder.glob("scenarios/*.toml"))
]


@pytest.mark.parametrize(
    ("network", "name", "saifi", "saidi_hours"),
    [
        ("rbts_bus2", "case_2", 0.119351, 1.474946),
        ("rbts_bus2", "case_3", 0.168739, 1.524334),
        ("ieee34", "one_recloser", 13.29275, 6.06692),
        ("ieee34", "two_reclosers", 12.38429, 5.71241),
        ("ieee34", "island", 6.93258, 3.03108),
        ("four_load_feeder", "no_tie", 1.15333, 2.57667),
        ("four_load_feeder", "uncertain_transfer", 1.15333, 2.10767),
    ],
)
def test_a_case_study_runs_with_one_command(cli, network, name, saifi, saidi_hours):
    system = cli("assess", network, "--scenario", name, "--json").json["system"]
    digits = 5.1e-7 if network == "rbts_bus2" else 5.1e-6
    assert (system["saifi"], system["saidi_hours"]) == pytest.approx(
        (saifi, saidi_hours), abs=digits
    )


@pytest.mark.parametrize(("network", "name"), SHIPPED)
def test_every_shipped_scenario_survives_a_round_trip_and_has_an_effect(network, name):
    network = loaded(network)
    scenario = load_scenario(scenarios_of(network)[name])
    assert scenario_from_toml(scenario.to_toml()) == scenario == load_scenario(scenario.to_dict())
    if name == "renew_old_transformers":
        assert "--use-fits" in problems_of(compare, network, scenario)[0].remedy
        return
    result = compare(network, scenario)
    same_mean = name in ("s1_constant", "s2_bathtub", "s4_overloaded_short_life")
    assert any("changes no index" in note for note in result.notes) == same_mean
    assert not any("leaves out" in note for note in result.notes)


def test_a_generator_too_small_for_its_island_says_so_and_serves_what_it_can():
    result = compare("ieee34", "island_1mw", "island")
    limited, unlimited = (outcome.after for outcome in result.scenarios)
    assert (
        unlimited.system.saidi_hours < limited.system.saidi_hours < result.before.system.saidi_hours
    )
    assert limited.limited_transfers["most_kw_waiting"].item() >= 364
    assert any(note.startswith("island_1mw: DG cannot carry") for note in result.notes)


def test_the_ageing_scenarios_have_the_long_run_means_of_their_shapes():
    def rate(name, component):
        components = assess("bathtub_feeders", scenario=name).components
        return components.filter(id=component)["failures_per_year"].item()

    assert rate("s1_constant", "TP") == pytest.approx(0.01)
    assert rate("s3_overloaded_skewed", "TP") == pytest.approx(0.011990, abs=1e-6)
    assert rate("s3_overloaded_skewed", "UG1") == pytest.approx(0.102)
    assert rate("s5_maintained_lowered", "UG1") == pytest.approx(0.8 * 0.102)


def test_a_shorter_life_shows_as_more_renewals():
    result = compare("bathtub_feeders", "s4_overloaded_short_life")
    sides = result.before, result.scenarios[0].after
    renewals = [side.components.filter(id="TP")["renewals_per_year"].item() for side in sides]
    assert renewals == pytest.approx([1 / 20, 1 / 16])


def test_a_tolerable_time_moves_only_the_effective_indices():
    result = compare("mesh25", "tolerable_time")
    rows = result.scenarios[0].indices.rows_by_key("index", named=True, unique=True)
    assert rows["saidi_hours"]["change"] == 0
    assert rows["effective_saidi_hours"]["before"] == pytest.approx(rows["saidi_hours"]["before"])
    assert rows["effective_saidi_hours"]["change"] < 0
    assert any("not supply" in note for note in result.notes)


def test_a_shorter_life_is_reported_as_more_renewals():
    result = compare("bathtub_feeders", "s4_overloaded_short_life")
    before, after = (side.components for side in (result.before, result.scenarios[0].after))
    old, new = before["renewals_per_year"], after["renewals_per_year"]
    assert set((new / old).drop_nans().round(9)) == {1, 1 / 0.8}
    assert f"from {old.sum():.3g} to {new.sum():.3g} a year" in " ".join(result.notes)
