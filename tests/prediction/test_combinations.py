"""Features that are each simple alone, on networks where they meet."""

import math

import pytest
from scipy import integrate, stats

from outagelab.api.assess import assess
from outagelab.api.simulate import simulate
from outagelab.engines import coincidences
from outagelab.errors import InputError
from tests.prediction.networks import (
    by_id,
    device,
    line,
    load,
    network_of,
    one_line,
    source,
    two_feeders,
)


def at_loads(tables, column):
    return by_id(assess(network_of(**tables)).load_points, column)


def test_a_source_has_room_for_load_that_was_its_own():
    tables = two_feeders(0, 0)
    tables["components"][1] |= {"failures_per_year": 1.0, "repair_hours": 10.0}
    tables["sources"] = [source("S", capacity_kw=650.0)]  # and 600 kW of load
    waits = at_loads(tables, "outage_hours_per_year")
    assert (waits["A1"], waits["A2"], waits["A3"]) == (10, 1, 1)


class TestGeneratorAndDuration:
    def backed(self, load_point=None, **generator):
        tables = one_line(2, 3, load_point, repair_distribution="fixed")
        tables["sources"].append(source("A", "parallel", **generator))
        return network_of(**tables)

    @pytest.mark.parametrize(("minutes", "saifi"), [(179, 0.2), (181, 0)])
    def test_a_fixed_outage_stays_fixed_when_the_generator_does_not_start(self, minutes, saifi):
        system = assess(self.backed(availability=0.9), momentary_minutes=minutes).system
        assert (system.saifi, system.maifi) == pytest.approx((saifi, 0.2 - saifi))

    def longer_than(self, hours):
        """A year: down at the start or failing early enough, and then not repaired in time."""
        return 2 * (200 * 4 / 8760 + 200 / 8760 * (3 - hours)) * math.exp(-hours / 4)

    def test_a_generator_that_is_repaired_cuts_a_fixed_outage_short(self):
        network = self.backed(failures_per_year=200.0, repair_hours=4.0)
        hours = self.longer_than(1) + integrate.quad(self.longer_than, 1, 3)[0]
        exact = assess(network, momentary_minutes=60).system
        assert (exact.saifi, exact.saidi_hours) == pytest.approx((self.longer_than(1), hours))
        drawn = simulate(network, years=100_000, momentary_minutes=60)
        assert abs(drawn.system.saifi - exact.saifi) < 4 * drawn.standard_error.saifi

    def test_a_normal_tolerable_time_is_averaged_up_to_the_end_of_the_outage(self):
        tolerable = {"tolerable_hours": 2.5, "tolerable_sd_hours": 1.0}
        network = self.backed(tolerable, failures_per_year=200.0, repair_hours=4.0)
        limit = stats.norm(2.5, 1)
        expected = limit.cdf(0) * self.longer_than(0) + limit.expect(self.longer_than, lb=0, ub=3)
        assert assess(network).system.effective_saifi == pytest.approx(expected)


class TestTemporaryFaults:
    def lateral(self, faulty, **recloser):
        return {
            "components": [line("Main", "S", "A"), line("Lateral", "A", "B")],
            "devices": [
                device("recloser", "Main", "S", **recloser),
                device("fuse", "Lateral", "A", switching_hours=1.5),
            ],
            "load_points": [load("A", "A"), load("B", "B")],
            "sources": [source("S")],
            "failure_modes": [{"component": faulty, "kind": "temporary", "failures_per_year": 1.0}],
        }

    def test_a_stuck_recloser_does_not_save_the_fuse(self):
        tables = self.lateral("Lateral", success_probability=0.8)
        assert at_loads(tables, "outage_hours_per_year") == pytest.approx({"A": 0, "B": 0.2 * 1.5})
        assert at_loads(tables, "momentaries_per_year") == pytest.approx({"A": 0.8, "B": 0.8})

    @pytest.mark.parametrize(("saves", "blown"), [(True, 0), (False, 0.2)])
    def test_the_next_reclosing_device_may_save_it(self, saves, blown):
        tables = self.lateral("Lateral", success_probability=0.8)
        tables["components"].append(line("Head", "T", "S"))
        tables["devices"].append(device("breaker", "Head", "T", saves_fuses=saves))
        tables["sources"] = [source("T")]
        assert at_loads(tables, "failures_per_year") == pytest.approx({"A": 0, "B": blown})

    def test_an_island_behind_a_fuse_does_not_turn_a_blink_into_an_outage(self):
        tables = self.lateral("Main", saves_fuses=False)
        tables["sources"].append(source("B", "island"))
        assert at_loads(tables, "failures_per_year") == {"A": 0, "B": 0}
        assert at_loads(tables, "momentaries_per_year") == {"A": 1, "B": 1}

    def test_an_island_behind_a_recloser_rides_through(self):
        tables = self.lateral("Main")
        tables["devices"][1]["kind"] = "recloser"
        tables["sources"].append(source("B", "island"))
        assert at_loads(tables, "momentaries_per_year") == {"A": 1, "B": 0}

    @pytest.mark.parametrize("faulty", ["Lateral", "Twin"])
    def test_the_fuses_of_a_closed_loop_are_all_saved(self, faulty):
        tables = self.lateral(faulty)
        tables["components"].append(line("Twin", "A", "B"))
        tables["devices"].append(device("fuse", "Twin", "A"))
        assert at_loads(tables, "failures_per_year") == {"A": 0, "B": 0}


def ring(sections):
    nodes = [f"N{number}" for number in range(sections)]
    ends = list(zip(nodes, [*nodes[1:], nodes[0]], strict=True))
    return network_of(
        components=[line(f"L{one}", one, other, 0.1, 5) for one, other in ends],
        devices=[device("breaker", f"L{pair[0]}", node) for pair in ends for node in pair],
        load_points=[load(node, node) for node in nodes],
        sources=[source("N0")],
    )


def test_a_load_on_a_ring_is_cut_off_by_any_pair_of_faults_on_either_side():
    found = by_id(assess(ring(12)).load_points, "failures_per_year")
    assert found == pytest.approx({f"N{k}": k * (12 - k) * 0.1**2 * 10 / 8760 for k in range(12)})


@pytest.mark.parametrize("limit", ["MOST_EFFORT", "MOST_CUTS"])
def test_loops_that_are_too_large_for_cut_sets_are_refused_with_a_way_out(limit, monkeypatch):
    monkeypatch.setattr(coincidences, limit, 20)
    with pytest.raises(InputError, match=r"sequential simulation.*--cut-set-order 1"):
        assess(ring(12))
    assert assess(ring(12), cut_set_order=1).system.saifi == 0
