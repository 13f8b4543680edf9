"""The lengths, types, rates and repair times of an OpenDSS circuit's elements."""

import pytest
from pytest import approx

from outagelab.api.assess import assess
from outagelab.importers.opendss.engine import fresh_engine
from outagelab.network.model import resolved_components
from tests.importers.models import FEEDER, assumed, component, devices
from tests.prediction.networks import by_id


@pytest.mark.parametrize(
    ("words", "km"),
    [
        ("length=1 units=mi", 1.609344),
        ("length=500 units=ft", 0.1524),
        ("length=300 units=m r1=0.001 x1=0.001", 0.3),  # OpenDSS forgets these units
        ("like=main bus1=a bus2=b", 2),  # and these
        ("linecode=wire length=3", 3),
        ("r1=0.1 length=2", 0.6096),
    ],
)
def test_lengths_become_km(dss, words, km):
    line = component(dss(f"New Line.x a b {words}"), "line.x")
    assert (line["length_km"], line["failures_per_year"]) == approx((km, 0.065 * km))


def test_a_line_with_no_length_is_a_connector(dss):
    line = component(dss("New Line.x a b r1=1e-8 x1=1e-9"), "line.x")
    assert (line["type"], line["failures_per_year"]) == ("connector", 0)


def test_rates_that_the_model_sets_win(dss):
    script = """
        New Line.own a b length=3 units=kft faultrate=0.2 pctperm=50 repair=7
        New Line.never a c length=3 units=kft faultrate=0
        New Line.slow a d length=1 units=km repair=9
        New Linecode.rated r1=1 units=mi faultrate=0.3 pctperm=100 repair=6
        New Line.coded a e linecode=rated length=2640 units=ft
        New Linecode.dumped r1=1 units=km faultrate=0.1 pctperm=20 repair=3
        New Line.dumped a f linecode=dumped length=1
        New Transformer.t buses=[a g] kvs=[12.47 0.48] faultrate=0.02
    """
    found = resolved_components(dss(script).network)
    rates, hours = by_id(found, "failures_per_year"), by_id(found, "repair_hours")
    lines = [f"line.{name}" for name in ("own", "never", "slow", "coded", "dumped")]
    assert [rates[name] for name in lines] == approx([0.3, 0, 0.065, 0.15, 0.065])
    assert [hours[name] for name in lines] == [7, 5, 9, 6, 5]
    assert rates["transformer.t"] == 0.02


def test_a_rate_per_foot_is_kept_with_a_warning(dss):
    result = dss("New Line.x a b length=1000 units=ft faultrate=0.1")
    assert component(result, "line.x")["failures_per_year"] == approx(20)
    assert "line.x" in result.notes[0]


def test_opendss_values_agree_with_its_own_calculation(dss):
    script = """
        New Line.x a b length=500 units=ft
        New Line.sw b c length=9 switch=y
        New Line.lateral c d length=2 units=mi faultrate=0.3 pctperm=50 repair=3
        New Transformer.t buses=[d e] kvs=[12.47 0.48] faultrate=0.1 pctperm=100 repair=48
        New Load.b bus1=b numcust=5
        New Load.e bus1=e kv=0.48 numcust=2
        New Fuse.f Line.lateral 1 ratedcurrent=1000
        New Relay.r Line.main 1
        New EnergyMeter.m Line.main 1
    """
    system = assess(dss(script, opendss_values=True, switching=False).network).system
    with fresh_engine() as engine:
        engine.api.Text.Commands(f"{FEEDER}{script}\nSolve\nRelCalc")
        engine.api.Meters.First()
        theirs = engine.api.Meters.SAIFI(), engine.api.Meters.SAIDI()
    assert system.saifi == approx(0.02 * 502.001 + (0.3 + 0.1) * 2 / 8)
    assert (system.saifi, system.saidi_hours) == approx(theirs)


def test_types_of_line(dss):
    script = """
        New Line.said a b length=1 units=km linetype=ug
        New Line.ug_77 a c length=1 units=km
        New Line.charged a d length=1 r1=0.1 c1=250 c0=250 units=km
        New Line.plug a e length=1 units=km
        New Transformer.t phases=1 buses=[a.1 f.1] kvs=[7.2 0.24]
        New Line.service f.1 g.1 phases=1 length=50 units=ft
    """
    types = by_id(dss(script).network.components, "type")
    names = ("said", "ug_77", "charged", "plug", "service")
    expected = [*["cable"] * 3, "overhead_line", "low_voltage_line"]
    assert [types[f"line.{name}"] for name in names] == expected


def test_a_transformers_own_repair_time_beats_the_default_spare(dss):
    script = """
        New Transformer.t buses=[a g] kvs=[12.47 0.48] faultrate=0.1 repair=48
        New Load.g bus1=g
    """
    hours = by_id(assess(dss(script).network).load_points, "outage_hours_per_year")
    assert hours["g"] == approx(0.13 * 5 + 0.1 * 48)


def test_a_line_overrides_its_code_one_property_at_a_time(dss):
    script = """
        New Linecode.rated r1=1 units=km faultrate=0.5 pctperm=40
        New Linecode.dumped r1=1 units=m faultrate=0.1
        New Line.share a b linecode=rated length=500 units=m pctperm=100
        New Line.rate a c linecode=rated length=2 faultrate=1
        New Line.dumped a d linecode=dumped length=1000
        New Line.bare a e length=2 units=km pctperm=100
    """
    result = dss(script)
    rates = by_id(resolved_components(result.network), "failures_per_year")
    found = [rates[f"line.{name}"] for name in ("share", "rate", "dumped", "bare")]
    assert found == approx([0.5 * 0.5, 1 * 0.4 * 2, 0.065, 0.1 * 2])
    assert assumed(result, "only repeat") == ["linecode.dumped"]
    assert assumed(result, "without faultrate") == ["line.bare"]


def test_a_switch_with_a_length_of_its_own_fails_like_a_line(dss):
    script = """
        New Line.span a b switch=y linecode=wire length=800 units=m
        New Line.reset a c length=800 linecode=wire switch=y units=m
        New Line.token a d switch=y linecode=wire length=1
    """
    result = dss(script)
    rates = by_id(resolved_components(result.network), "failures_per_year")
    names = ["line.span", "line.reset", "line.token"]
    assert [rates[name] for name in names] == approx([0.8 * 0.065, 0, 0])
    assert devices(result, "switch") == {(name, "a") for name in names}
