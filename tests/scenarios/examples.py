"""Small networks whose indices can be worked out by hand, and shorthands for scenarios."""

import pytest

from outagelab.errors import InputError
from tests.prediction.networks import device, load, network_of, source

WEIBULL = {"ageing": "weibull", "weibull_shape": 2.0, "weibull_scale_years": 10.0}
REPAIRED_WEIBULL = WEIBULL | {"renewed_on_failure": False, "weibull_per_km": False}

TYPES = [
    {"type": "overhead", "failures_per_km_year": 0.1, "repair_hours": 4.0},
    {"type": "cable", "failures_per_km_year": 0.01, "repair_hours": 10.0, "replace_hours": 2.0},
]


def change(action, select=None, **values):
    return {"action": action, "select": select, **values}


def scenario(*changes, **head):
    return {"change": list(changes), **head}


def chain(first=None, second=None, **tables):
    """S -A- N1 -B- N2: 2 km and 3 km of overhead line behind a breaker, and 1 customer at N2.

    As it is, SAIFI is 0.5 and SAIDI 2 hours.
    """
    components = [
        {"id": "A", "type": "overhead", "from_node": "S", "to_node": "N1", "length_km": 2.0},
        {"id": "B", "type": "overhead", "from_node": "N2", "to_node": "N1", "length_km": 3.0},
    ]
    usual = {
        "components": [components[0] | (first or {}), components[1] | (second or {})],
        "types": TYPES,
        "devices": [device("breaker", "A", "S")],
        "load_points": [load("P", "N2", kw=10, sector="residential")],
        "sources": [source("S")],
    }
    return network_of(**usual | tables)


def problems_of(function, *arguments, **options):
    with pytest.raises(InputError) as caught:
        function(*arguments, **options)
    return caught.value.problems
