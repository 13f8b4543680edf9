"""The analytic engine against a search of the whole network, at every load point."""

import pytest

from outagelab.api.assess import assess
from outagelab.faults import limits
from tests.prediction import brute_force
from tests.prediction.networks import by_id, network_of, random_tables


def assert_agrees(tables, network=None):
    result = assess(network or network_of(**tables), cut_set_order=1)
    failures, hours, customer_hours = brute_force.expected(tables)
    assert by_id(result.load_points, "failures_per_year") == pytest.approx(failures, abs=1e-11)
    assert by_id(result.load_points, "outage_hours_per_year") == pytest.approx(hours, abs=1e-11)
    shares = by_id(result.components, "saidi_hours")
    ours = {name: (share or 0) * result.customers for name, share in shares.items()}
    assert ours == pytest.approx(customer_hours, abs=1e-9)


@pytest.mark.parametrize("seed", range(40))
def test_random_radial_networks(seed):
    assert_agrees(random_tables(seed))


@pytest.mark.parametrize("seed", range(100, 140))
def test_single_faults_on_random_meshed_networks(seed):
    assert_agrees(random_tables(seed, loops=1 + seed % 3))


def with_capacities(tables, capacity_kw):
    devices = [
        row | {"capacity_kw": capacity_kw} if row.get("normally_open") else row
        for row in tables["devices"]
    ]
    return network_of(**tables | {"devices": devices})


@pytest.mark.parametrize("seed", range(200, 220))
def test_limited_ties_restore_as_unlimited_ones_when_the_load_fits(seed, monkeypatch):
    # Ample capacity would skip the limited restoration, so every case is sent through it.
    monkeypatch.setattr(limits, "_cases_at_risk", lambda _, found: range(len(found.cases)))
    tables = random_tables(seed, loops=seed % 2, doubtful=3)
    assert_agrees(tables, with_capacities(tables, 1e9))


@pytest.mark.parametrize("seed", range(300, 315))
def test_limited_ties_lie_between_unlimited_ones_and_none(seed):
    tables = random_tables(seed, doubtful=2)
    stuck_open = [
        row | {"success_probability": 0.0} if row.get("normally_open") else row
        for row in tables["devices"]
    ]
    best = brute_force.expected(tables)[1]
    worst = brute_force.expected(tables | {"devices": stuck_open})[1]
    result = assess(with_capacities(tables, 120.0))
    for name, hours in by_id(result.load_points, "outage_hours_per_year").items():
        assert best[name] - 1e-9 <= hours <= worst[name] + 1e-9
