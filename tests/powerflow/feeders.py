"""A feeder with a weak tie, small enough to work by hand.

    S1 -[breaker]- L1 - A -/- L2 - B -/- L3 - C -(open)- Tie - S2

Only L1 fails, 0.2 times a year for 10 h, and it takes A with it. Switching takes 1 h. B and C draw
1,000 kW each at unity power factor, and only the tie has an impedance: 8 ohms, at 11 kV.
"""

import math

from outagelab.prediction.assessment import run_analytic
from outagelab.prediction.prepare import prepare
from outagelab.prediction.study import Study
from tests.prediction.networks import by_id, device, line, load, network_of, source, tie

TIE = "switch_Tie_C"
SWITCHED_HOURS, REPAIRED_HOURS = 0.2 * 1, 0.2 * 10


def wire(name, one, other, r_ohm=0.0, rate=0.0, **more):
    return line(name, one, other, rate, 10, r_ohm=r_ohm, x_ohm=0.0, **more)


def weak_tie(tie_ohm=8.0, **of_tie):
    return {
        "components": [
            wire("L1", "S1", "A", rate=0.2),
            wire("L2", "A", "B"),
            wire("L3", "B", "C"),
            wire("Tie", "S2", "C", tie_ohm, **of_tie),
        ],
        "devices": [
            device("breaker", "L1", "S1"),
            device("switch", "L2", "A"),
            device("switch", "L3", "B"),
            tie("Tie", "C"),
        ],
        "load_points": [load(node, node, kw=1000, average_kvar=0.0) for node in "BC"],
        "sources": [source("S1"), source("S2")],
        "nodes": [{"id": "S1", "kv": 11.0}],
    }


def voltage_behind(r_ohm, mw, kv=11):
    """The upper root of V (1 - V) = P R / kV^2."""
    return (1 + math.sqrt(1 - 4 * mw * r_ohm / kv**2)) / 2


def assessed(tables, **settings):
    return run_analytic(prepare(network_of(**tables), Study(**{"power_flow": True} | settings)))


def hours_of(result):
    return by_id(result.load_points, "outage_hours_per_year")
