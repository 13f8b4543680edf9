"""The electrical values of an import, against what OpenDSS itself solves."""

import pytest
from pytest import approx

from outagelab.api.power_flow import power_flow
from outagelab.importers.opendss.engine import fresh_engine
from tests.importers.models import FEEDER, component

ELECTRICAL = {
    "geometry": """
        New Wiredata.w gmr=0.0244 diam=0.721 rac=0.306 runits=mi radunits=in gmrunits=ft
        New LineGeometry.g nconds=4 nphases=3 reduce=y cond=1 wire=w x=-4 h=28 units=ft
        ~ cond=2 wire=w x=-1.5 h=28 cond=3 wire=w x=3 h=28 cond=4 wire=w x=0 h=24
        New Line.x a end geometry=g length=4 units=mi
        New Load.end bus1=end kv=12.47 kw=1500 pf=0.9 vminpu=0.5
    """,
    "series and shunt": """
        New Reactor.r bus1=a bus2=b r=1 x=6
        New Capacitor.series bus1=b bus2=end kvar=50000 kv=12.47
        New Capacitor.shunt bus1=end kvar=900 kv=12.47 conn=delta
        New Reactor.shunt bus1=end kvar=200 kv=12.47
        New Load.end bus1=end kv=12.47 kw=2000 pf=0.8 vminpu=0.5
    """,
    "tap and odd rating": """
        New Transformer.t buses=[a end] kvs=[12 4.3] kvas=[2000 2000] xhl=6 taps=[1.08 1]
        New Load.end bus1=end kv=4.16 kw=1500 pf=0.9 vminpu=0.5
        Set voltagebases=[12.47 4.16]
    """,
    "three windings": """
        New Transformer.t windings=3 buses=[a b end] kvs=[12.47 4.16 0.48] kvas=[2000 2000 2000]
        ~ xhl=6 xht=9 xlt=4 %rs=[0.5 0.6 0.9]
        New Load.b bus1=b kv=4.16 kw=900 pf=0.9 vminpu=0.5
        New Load.end bus1=end kv=0.48 kw=600 pf=0.9 vminpu=0.5
    """,
    "centre tap": """
        New Transformer.t phases=1 windings=3 buses=[a.1 b.1.0 b.0.2] kvs=[7.2 0.12 0.12]
        ~ kvas=[25 25 25] %rs=[0.6 1.2 1.2] xhl=2.04 xht=2.04 xlt=1.36
        New Line.x b.1.2 end.1.2 phases=2 rmatrix=[.4|.1 .4] xmatrix=[.2|.1 .2] length=0.1
        New Load.end phases=2 bus1=end.1.2 kv=0.208 kw=25 pf=0.9 vminpu=0.5
    """,
    "single-phase lateral": """
        New Line.x a.2 end.2 phases=1 rmatrix=[1.5] xmatrix=[1] length=5 units=km
        New Load.end phases=1 bus1=end.2 kv=7.2 kw=200 pf=0.9 vminpu=0.5
    """,
}


@pytest.mark.parametrize("name", ELECTRICAL)
def test_the_balanced_equivalent_gives_opendss_voltages(dss, name):
    pytest.importorskip("power_grid_model")
    script = f"Vsource.source.pu=1\n{ELECTRICAL[name]}"
    (end,) = power_flow(dss(script).network).nodes.filter(id="end").to_dicts()
    with fresh_engine() as engine:
        engine.api.Text.Commands(f"{FEEDER}{script}\nSolve")
        engine.api.Circuit.SetActiveBus("end")
        volts = engine.api.Bus.VMagAngle()[::2]
    theirs = sum(volts) / len(volts) / (1000 * end["kv"] / 3**0.5)
    assert abs(1 - theirs) > 0.03
    # A single-phase load is spread over all three phases of the trunk, whose drop is 0.002 pu.
    assert end["voltage_pu"] == approx(theirs, abs=3e-3 if "single" in name else 5e-4)


def test_a_regulator_holds_its_voltage_with_line_drop_compensation(dss):
    script = """
        New Transformer.r buses=[a b] kvs=[12.47 12.47] kvas=[5000 5000] xhl=0.01 %loadloss=0
        New RegControl.r transformer=r winding=2 vreg=120 band=1 ptratio=60 ctprim=100 r=5
        New Load.b bus1=b kv=12.47 kw=2200 pf=1
    """
    regulator = component(dss(script), "transformer.r")
    amps = 2200 / (3**0.5 * 12.47 * 1.04)
    assert regulator["regulated_pu"] == approx((120 + 5 * amps / 100) / 120, abs=0.5 / 120)
