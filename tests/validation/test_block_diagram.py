"""The 25-segment system against its paper's block diagram (table 2), with exact probabilities."""

import csv
import math

import pytest

from outagelab.api.assess import assess
from outagelab.api.networks import sample_networks
from tests.prediction.networks import by_id

BUS_OF_BREAKER = {1: 2, 3: 2, 15: 2, 16: 2, 6: 7, 9: 10, 11: 10, 19: 20, 21: 20, 23: 24, 25: 24}
B = [12, 13, 14, 15]

# Supplied if A works, and either E does, or D and one of B and C do.
BLOCKS = {
    "LP1": ([1, 2, 24, 25], B, range(3, 12), [23], range(16, 23)),
    "LP2": ([1, 2, 20], B, range(3, 12), range(21, 25), range(16, 20)),
    "LP3": ([1, 2, 7], B, range(16, 25), range(8, 12), range(3, 7)),
    "LP4": ([1, 2, 10], B, range(16, 25), [11], range(3, 10)),
}


def failure_modes():
    """Segment, rate and hours, with 40% of each breaker's failures moved to its bus."""
    for table, key in (("components", "id"), ("failure_modes", "component")):
        with (sample_networks()["mesh25"] / f"{table}.csv").open() as file:
            for row in csv.DictReader(file):
                segment, hours = int(row[key][1:]), float(row["repair_hours"])
                rate = float(row["failures_per_year"])
                moved = 0.4 * rate * (segment in BUS_OF_BREAKER)
                yield segment, rate - moved, hours
                yield BUS_OF_BREAKER.get(segment, segment), moved, hours


def exact(blocks):
    """Interruptions and hours a year."""
    modes = list(failure_modes())

    def supplied(up):
        a, b, c, d, e = (math.prod(up[segment] for segment in block) for block in blocks)
        return a * (1 - (1 - e) * (1 - d * (1 - (1 - b) * (1 - c))))

    up = dict.fromkeys(range(1, 26), 1.0)
    for segment, rate, hours in modes:
        up[segment] *= 8760 / (8760 + rate * hours)
    failures = sum(
        rate * up[segment] * (supplied(up | {segment: 1}) - supplied(up | {segment: 0}))
        for segment, rate, _ in modes
    )
    return failures, 8760 * (1 - supplied(up))


@pytest.mark.parametrize("name", BLOCKS)
def test_cut_sets_are_above_the_exact_values_by_no_more_than_the_time_without_supply(name):
    failures, hours = exact(BLOCKS[name])
    loads = assess("mesh25").load_points
    for column, value in (("failures_per_year", failures), ("outage_hours_per_year", hours)):
        assert value < by_id(loads, column)[name] < value * (1 + 1.01 * hours / 8760)
