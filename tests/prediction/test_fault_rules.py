"""Failure modes, generation and capacities, each on a network small enough to work by hand."""

import math

import pytest

from outagelab.api.assess import assess
from outagelab.api.simulate import simulate
from outagelab.faults import effects
from tests.prediction.networks import (
    by_id,
    device,
    line,
    load,
    network_of,
    one_line,
    source,
    tie,
    two_feeders,
)


def at_loads(tables, column, **study):
    return by_id(assess(network_of(**tables), **study).load_points, column)


def hours(tables, **study):
    return at_loads(tables, "outage_hours_per_year", **study)


def failures(tables, **study):
    return at_loads(tables, "failures_per_year", **study)


def only_failing(tables, name, repair_hours=10.0):
    for row in tables["components"]:
        row |= {"failures_per_year": float(row["id"] == name), "repair_hours": repair_hours}
    return tables


def test_remote_switches_restore_first_and_manual_ones_later():
    tables = only_failing(two_feeders(0, 0, switching_hours=0.05), "LA1")
    next(row for row in tables["devices"] if row["component"] == "LA3")["switching_hours"] = 0.1
    assert hours(tables) == pytest.approx({"A1": 10, "A2": 1, "A3": 0.1, "B1": 0, "B2": 0, "B3": 0})


def test_switching_that_is_slower_than_the_mean_repair_is_not_used():
    assert hours(only_failing(two_feeders(0, 0), "LA2", 0.4))["A1"] == pytest.approx(0.4)


def test_switching_takes_its_own_time_whatever_repair_time_is_drawn():
    network = network_of(**only_failing(two_feeders(0, 0), "LA2", 1.2))
    down_hours = by_id(simulate(network, years=2000).load_points, "mean_down_hours")
    assert down_hours["A1"] == pytest.approx(1, abs=1e-3)


def test_a_spare_replaces_the_repair():
    assert hours(one_line(2, 200, replace_hours=10.0, spare_kept=True))["A"] == 20


class TestCapacity:
    def test_a_tie_takes_the_nearest_sections_that_fit(self):
        tables = only_failing(two_feeders(0, 0, capacity_kw=150.0), "LA1")
        result = assess(network_of(**tables))
        waits = by_id(result.load_points, "outage_hours_per_year")
        assert (waits["A1"], waits["A2"], waits["A3"]) == (10, 10, 1)
        assert result.limited_transfers.rows() == [
            ("switch_Tie_A3", 1, 100, "capacity", None, None)
        ]
        assert "100 kW must wait" in result.notes[-1]

    def test_a_tie_that_is_just_large_enough_limits_nothing(self):
        result = assess(network_of(**only_failing(two_feeders(0, 0, capacity_kw=200.0), "LA1")))
        assert by_id(result.load_points, "outage_hours_per_year")["A2"] == 1
        assert result.limited_transfers.is_empty()

    def chain(self, first_kw, second_kw, neighbour_kw=None):
        """A and B hang on a failing bus. T can feed A, and A can feed B."""
        return {
            "components": [
                line("Bus", "S", None, 1, 10),
                *(line(node, "S", node) for node in "AB"),
                line("TA", "T", "A"),
                line("AB", "A", "B"),
            ],
            "devices": [
                *(device("breaker", node, "S") for node in "AB"),
                tie("TA", "T", capacity_kw=first_kw),
                tie("AB", "A", capacity_kw=second_kw, switching_hours=2.0),
            ],
            "load_points": [load("A", "A", kw=60), load("B", "B", kw=50), load("T", "T", kw=30)],
            "sources": [source("S"), source("T", capacity_kw=neighbour_kw)],
        }

    @pytest.mark.parametrize(
        ("limits", "at_b"),
        [
            ((110.0, 50.0), 2),
            ((100.0, None), 10),
            ((None, 40.0), 10),
            ((None, None, 140.0), 2),
            ((None, None, 130.0), 10),
        ],
    )
    def test_every_tie_and_the_source_of_a_chain_carry_the_load_behind_them(self, limits, at_b):
        assert hours(self.chain(*limits)) == {"A": 1, "B": at_b, "T": 0}

    def test_two_small_ties_share_the_load(self):
        tables = only_failing(two_feeders(0, 0, capacity_kw=100.0), "LA1")
        tables["components"].append(line("Tie2", "A2", "B2"))
        tables["devices"].append(tie("Tie2", "B2", capacity_kw=100.0, success_probability=0.75))
        waits = hours(tables)
        assert (waits["A2"], waits["A3"]) == pytest.approx((0.75 * 1 + 0.25 * 10, 1))


class TestGeneration:
    def with_generator(self, kind, **columns):
        tables = one_line(20, 30)
        tables["sources"].append(
            source("A", kind, failures_per_year=10.0, repair_hours=40.0, **columns)
        )
        return tables

    def test_a_parallel_generator_leaves_only_the_overlaps(self):
        tables = self.with_generator("parallel")
        assert failures(tables)["A"] == pytest.approx(20 * 10 * (30 + 40) / 8760)
        assert hours(tables)["A"] == pytest.approx(600 * 400 / 8760)

    def test_a_standby_generator_adds_its_changeover(self):
        tables = self.with_generator(
            "standby", changeover_failures_per_year=0.5, changeover_hours=1.5
        )
        assert hours(tables)["A"] == pytest.approx(600 * 400 / 8760 + 0.75)

    def test_the_simulated_generator_fails_during_outages_too(self):
        result = simulate(network_of(**self.with_generator("parallel")), years=20_000)
        line_down, generator_down = 600 / (8760 + 600), 400 / 8760
        starts = 20 * (1 - line_down) * generator_down + 10 * line_down
        assert abs(result.system.saifi - starts) < 4 * result.standard_error.saifi
        dark_hours = 8760 * line_down * generator_down
        assert abs(result.system.saidi_hours - dark_hours) < 4 * result.standard_error.saidi_hours

    def test_two_generators_must_both_be_down(self):
        tables = one_line(1, 10)
        tables["sources"] += [source("A", k, availability=0.9) for k in ("parallel", "standby")]
        assert hours(tables)["A"] == pytest.approx(10 * 0.1 * 0.1)

    def test_a_generator_that_is_too_small_says_so(self):
        result = assess(network_of(**self.with_generator("standby", capacity_kw=0.5)))
        assert result.system.saidi_hours == 600
        assert "too small" in result.notes[0]

    def island(self, **columns):
        tables = one_line(1, 10)
        tables["components"].append(line("M", "A", "B"))
        tables["devices"] = [device("recloser", "M", "A")]
        tables["load_points"] += [load("B1", "B", kw=70), load("B2", "B", kw=50)]
        tables["sources"].append(source("B", "island", **columns))
        return tables

    def test_an_island_rides_through_when_it_is_available(self):
        assert failures(self.island(availability=0.8)) == pytest.approx(
            {"A": 1, "B1": 0.2, "B2": 0.2}
        )

    def test_an_island_that_must_start_first_shortens_the_interruption(self):
        assert hours(self.island(changeover_hours=0.25)) == {"A": 10, "B1": 0.25, "B2": 0.25}

    def test_an_island_serves_only_the_load_points_that_fit(self):
        result = assess(network_of(**self.island(capacity_kw=100.0)))
        assert by_id(result.load_points, "failures_per_year") == {"A": 1, "B1": 0, "B2": 1}
        assert result.limited_transfers.rows() == [("island_B", 1, 50, "capacity", None, None)]


class TestFailureModes:
    def lateral(self, mode, **breaker):
        tables = one_line(0, 4)
        tables["components"].append(line("Lateral", "A", "B", 0, 4))
        tables["devices"] = [
            device("breaker", "L", "S", **breaker),
            device("fuse", "Lateral", "A", switching_hours=1.5),
        ]
        tables["load_points"].append(load("B", "B"))
        return tables | {"failure_modes": [{"component": "Lateral", **mode}]}

    TEMPORARY = (("kind", "temporary"), ("failures_per_year", 3.0))

    def test_a_recloser_saves_the_fuse_and_blinks_everyone(self):
        result = assess(network_of(**self.lateral(dict(self.TEMPORARY)))).system
        assert (result.maifi, result.saifi) == (3, 0)

    @pytest.mark.parametrize("setting", ["saves_fuses", "recloses"])
    def test_otherwise_a_temporary_fault_blows_the_fuse(self, setting):
        tables = self.lateral(dict(self.TEMPORARY), **{setting: False})
        assert hours(tables) == {"A": 0, "B": 4.5}
        assert at_loads(tables, "momentaries_per_year") == {"A": 0, "B": 0}

    def test_an_overload_cycle_gives_its_rate_and_duration(self):
        cycle = {"kind": "overload", "overload_probability": 0.001, "cycle_hours": 4380.0}
        assert failures(self.lateral(cycle))["B"] == pytest.approx(2 / 0.999)
        assert at_loads(self.lateral(cycle), "mean_down_hours")["B"] == pytest.approx(4.38)

    def test_maintenance_darkens_only_what_cannot_be_switched_around_beforehand(self):
        work = {
            "component": "LA2",
            "kind": "maintenance",
            "failures_per_year": 0.5,
            "repair_hours": 6.0,
        }
        tables = two_feeders(0, 0) | {"failure_modes": [work]}
        assert {name: value for name, value in hours(tables).items() if value} == {"A2": 3}
        assert sum(failures(tables).values()) == 0.5
        assert sum(failures(tables, planned="exclude").values()) == 0

    def test_a_mode_of_a_type_applies_by_length_with_the_components_repair_time(self):
        trees = {"type": "line", "cause": "trees", "failures_per_km_year": 0.2}
        result = assess(network_of(**one_line(1, 4, length_km=3.0), failure_modes=[trees]))
        assert by_id(result.causes, "saidi_hours") == pytest.approx({"equipment": 4, "trees": 2.4})

    def test_the_breaker_model_gives_the_papers_example(self):
        tables = {
            "components": [
                line("In", "S", "Bus"),
                line("Bus", "Bus", None, 0.01, 5),
                line("Breaker", "Bus", "Out", 0.05, 20, bus_node="Bus"),
            ],
            "devices": [device("breaker", "Breaker", "Bus")],
            "load_points": [load("Bus", "Bus"), load("Out", "Out")],
            "sources": [source("S")],
        }
        assert failures(tables) == pytest.approx({"Bus": 0.03, "Out": 0.03 + 0.03})
        assert hours(tables) == pytest.approx({"Bus": 0.03 * 15, "Out": 0.03 * 15 + 0.03 * 20})

    def test_an_inadvertent_opening_trips_nothing_upstream(self):
        tables = one_line(0, 1)
        shares = {"bus_side_share": 0.0, "opening_share": 1.0}
        tables["components"].append(line("Breaker", "A", "B", 1, 8, bus_node="A", **shares))
        tables["load_points"].append(load("B", "B"))
        assert hours(tables) == {"A": 0, "B": 8}

    def test_a_lost_source_is_replaced_through_a_tie(self):
        tables = one_line(0, 1)
        tables["components"].append(line("Tie", "A", "T"))
        tables["devices"] = [tie("Tie", "T", switching_hours=0.5)]
        tables["sources"] = [source("S", failures_per_year=2.0, repair_hours=9.0), source("T")]
        assert hours(tables) == {"A": 1}


def many_doubtful_ties(count):
    nodes = [f"N{number}" for number in range(count)]
    return {
        "components": [line("Bus", "S", None, 1, 10)]
        + [line(f"{end}{node}", end, node) for node in nodes for end in "ST"],
        "devices": [device("breaker", f"S{node}", "S") for node in nodes]
        + [tie(f"T{node}", "T", success_probability=0.9) for node in nodes],
        "load_points": [load(node, node) for node in nodes],
        "sources": [source("S"), source("T")],
    }


def test_independent_ties_are_listed_exactly():
    result = assess(network_of(**many_doubtful_ties(10)))
    assert result.system.saidi_hours == pytest.approx(0.9 * 1 + 0.1 * 10)
    assert result.notes == ()


def test_too_many_outcomes_are_sampled_and_the_result_says_so(monkeypatch):
    monkeypatch.setattr(effects, "MOST_CASES_PER_SITE", 2000)
    result = assess(network_of(**many_doubtful_ties(20)))
    assert result.system.saifi == pytest.approx(1)
    # The cases with three failures no longer branch, unless the third is the last tie anyway.
    sampled = 1 - sum(math.comb(19, k) * 0.1**k * 0.9 ** (19 - k) for k in range(3))
    error = sampled * 9 * math.sqrt(17 * 0.09) / 20 / math.sqrt(math.comb(19, 3) / 4)
    assert result.system.saidi_hours == pytest.approx(1.9, abs=4 * error)
    assert f"{sampled:.2g} of" in result.notes[0]
