"""Sizes and values that make no sense get a message."""

import numpy as np
import pytest

from outagelab import InputError, Network, assess, load_costs, plan, simulate
from tests.prediction.networks import device, line, load, source


def chain(count, rate, hours, **more):
    return Network(
        components=[line(f"L{n}", f"N{n}", f"N{n + 1}", rate, hours, **more) for n in range(count)],
        load_points=[load("P", f"N{count}")],
        sources=[source("N0")],
    )


@pytest.mark.parametrize("run", [assess, simulate])
@pytest.mark.parametrize(
    ("count", "rate", "words"),
    [
        (1, 100, "L0 would be under repair for 10,000 hours"),
        (9, 10, "P would be without supply for 9,000"),
    ],
)
def test_more_hours_than_a_year_has_are_refused(run, count, rate, words):
    with pytest.raises(InputError, match=words):
        run(chain(count, rate, 100))


def test_many_short_repairs_that_add_up_get_a_note():
    result = assess(chain(8, 1, 100))
    assert result.system.saidi_hours == pytest.approx(800)
    assert "leaves P without supply for 800 hours" in result.notes[0]


def test_overlaps_on_a_loop_cannot_pass_a_year_either():
    # Nine pairs, each out together for a quarter of the year.
    ways = [
        line(f"{w}{n}", a, b, 1, 4380)
        for w in "AB"
        for n, (a, b) in enumerate([("S", f"{w}1"), (f"{w}1", f"{w}2"), (f"{w}2", "T")])
    ]
    ends = [("A0", "S"), ("B0", "S"), ("A2", "T"), ("B2", "T")]
    ring = Network(
        components=ways,
        devices=[device("breaker", *end, switching_hours=0.0) for end in ends],
        load_points=[load("P", "T")],
        sources=[source("S")],
    )
    with pytest.raises(InputError, match="P would be without supply for 19,710 hours"):
        assess(ring)


def test_a_hazard_that_explodes_within_the_horizon_is_refused():
    weibull = {"ageing": "weibull", "weibull_shape": 100, "weibull_scale_years": 2, "age_years": 0}
    with pytest.raises(InputError, match="L0 would fail over 100,000 times"):
        assess(chain(1, 0, 0, **weibull, renewed_on_failure=False), horizon_years=200)


@pytest.mark.parametrize(
    "value", [float("nan"), float("inf"), -1, 1e30, 10**400, True, "7"], ids=type
)
def test_an_option_out_of_range_is_named(value):
    network = chain(1, 1, 1)
    calls = {
        **{
            o: lambda o=o: simulate(network, **{o: value})
            for o in ("years", "trials", "threads", "seed", "precision")
        },
        **{
            o: lambda o=o: plan(network, **{"devices": 1, o: value})
            for o in ("devices", "budget", "life_years", "discount_rate")
        },
        "target": lambda: simulate(network, targets={"saifi": value}),
        "payment": lambda: load_costs("uk_2013", payments={12: value}),
    }
    for option, call in calls.items():
        with pytest.raises(InputError, match=f"--{option.replace('_', '-')} "):
            call()


def test_whole_floats_and_numpy_numbers_serve_as_options():
    result = assess(chain(1, 1, 1), horizon_years=np.int64(2))
    assert type(result.study.horizon_years) is int
    assert simulate(chain(1, 1, 1), trials=1e3, seed=np.int8(1)).trials == 1000


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ([load("P", "N1", customers=1.5)], "row 2, customers '1.5'.*whole number"),
        ([load("P", "N1", peak_kw="high")], "row 2, peak_kw 'high'.*a number"),
        ("load_points.csv", "text, not a table"),
        (5, "not a table"),
    ],
)
def test_a_table_from_a_program_loses_no_cell_in_silence(table, words):
    with pytest.raises(InputError, match=words):
        chain(1, 1, 1).replace(load_points=table)
