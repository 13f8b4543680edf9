"""The habits of real OpenDSS circuits, each in a small model of our own."""

import pytest
from pytest import approx

from outagelab.api.assess import assess
from outagelab.api.networks import load_network
from tests.importers.models import STATION, assumed, component, devices, left_out, row
from tests.prediction.networks import by_id


class TestLoads:
    def test_every_way_to_size_a_load(self, dss):
        script = """
            New Load.apparent bus1=a kva=50 pf=0.8 numcust=4
            New Load.allocated bus1=a xfkva=100 pf=0.9 numcust=0
            Load.allocated.allocationfactor=0.25
            New Load.billed bus1=a kwh=7200 kwhdays=30 cfactor=3 pf=1
        """
        loads = dss(script).network.load_points
        assert loads["peak_kw"].to_list() == approx([100, 40, 22.5, 7200 / 720 * 3])
        assert loads["average_kvar"][1] == approx(30)
        assert loads["customers"].to_list() == [1, 4, 0, 1]

    def test_each_load_is_imported_or_listed(self, dss):
        script = """
            New Load.off bus1=a kw=1 enabled=no
            New Load.nowhere bus1=void kw=2
            New Line.stray x y length=1 units=km
            New Load.adrift bus1=y kw=4
            New Line.gate a z switch=y enabled=no
            New Load.barred bus1=z kw=8
            New Load.producer bus1=a kw=-16
            New Load.at_source bus1=src kw=32
            New IndMach012.motor bus1=a kw=64
        """
        result = dss(script)
        loads = result.left_out.filter(kind="load")
        assert (result.model_loads, result.load_points, loads.height) == (7, 2, 5)
        assert (result.model_kw, result.peak_kw, loads["kw"].sum()) == (131, 132, -1)
        reasons = left_out(result)
        assert "open switch" in reasons["barred"] and "no source" in reasons["adrift"]
        assert {"line.stray", "indmach012.motor"} <= reasons.keys()
        assert any("nowhere and 1 more with 6.00 kW" in note for note in result.notes)

    def test_odd_names_survive_the_files(self, dss, tmp_path):
        names = ["007", "1e3", "na", "null", "-", "=1+1", "a;b", "a,b", "#1", "x/y", "nan", "@x"]
        script = "".join(
            f'New "Line.{name}" a "{name}" length=1 units=km\nNew "Load.{name}" bus1="{name}"\n'
            for name in names
        )
        dss(script, out=tmp_path / "out")
        loads = load_network(tmp_path / "out").load_points
        assert loads["id"].to_list()[1:] == names
        assert [node.removeprefix("bus ") for node in loads["node"][1:]] == names

    def test_a_capacitor_whose_neutral_has_its_own_bus_is_a_shunt(self, dss):
        result = dss("New Capacitor.c bus1=a bus2=star.4.4.4 kvar=600 kv=12.47")
        assert row(result, "nodes", "a")["shunt_kvar"] == approx(600)
        assert result.components == {"overhead_line": 1}

    def test_a_generator_that_draws_power_is_listed(self, dss):
        assert assumed(dss("New Generator.motor bus1=a kw=-20"), "draws") == ["generator.motor"]

    def test_generators_change_nothing_until_they_may_island(self, dss):
        script = """
            New Line.sw a b switch=y
            New Load.b bus1=b kw=10
            New Generator.diesel bus1=b kw=50
            New PVSystem.roof bus1=b pmpp=20 effcurve=undefined
            New Storage.battery bus1=b kwrated=30 enabled=no
        """
        result = dss(script)
        sources = result.network.sources.select("id", "capacity_kw", "output_kw").rows()
        assert sources[1:] == [("generator.diesel", 50, 50), ("pvsystem.roof", 20, 0)]
        islanding = dss(script, defaults="generators.other.island_availability = 1")
        hours = [
            by_id(assess(found.network).load_points, "outage_hours_per_year")["b"]
            for found in (result, islanding)
        ]
        assert hours == approx([0.13 * 5, 0.13 * 1])


class TestSwitching:
    @pytest.mark.parametrize(
        ("script", "node"),
        [
            ("New Line.t a b switch=y enabled=no", "a"),
            ("New Line.t a b switch=y\nDisable Line.t", "a"),
            ("New Line.t a b length=1 units=km\nOpen Line.t 2", "b"),
            ("New Line.t a b switch=y\nOpen Line.t term=2", "b"),
            ("New Line.t a B_OPEN switch=y", "b"),
            ("New Line.t a b switch=y\nNew SwtControl.s Line.t 2 normal=open", "b"),
            ("New Line.t a b switch=y\nNew SwtControl.s Line.t 1 action=open", "a"),
            ("New Line.t a b switch=y\nNew Recloser.r Line.t 2 action=open", "b"),
        ],
    )
    def test_every_way_to_draw_a_tie(self, dss, script, node):
        result = dss(f"New Line.other src b length=1 units=km\n{script}")
        assert {place for place in devices(result) if place[0] == "line.t"} == {
            ("line.t", node, True)
        }
        assert not assumed(result, "close a loop")

    def test_a_disabled_line_is_no_tie_unless_the_defaults_say_so(self, dss):
        script = "New Line.other src b length=1\nNew Line.t a b length=1 enabled=no"
        assert "line.t" in left_out(dss(script))
        assert dss(script, defaults="lines.out_of_service_are_ties = true").ties == 1

    def test_a_short_line_named_like_a_switch_is_one(self, dss):
        result = dss("New Line.Sw1 a b r1=1e-3 length=0.001\nNew Line.Sw2 b c length=1")
        assert devices(result, "switch") == {("line.sw1", "a")}

    def test_a_stub_named_like_a_fuse_is_one_but_not_to_opendss(self, dss):
        script = "New Line.f7_991FUSE a.1 b.1 phases=1 length=0.0015 units=km"
        assert devices(dss(script), "fuse") == {("line.f7_991fuse", "a")}
        assert not devices(dss(script, opendss_values=True), "fuse")

    def test_a_disabled_switch_with_a_disabled_stub_is_a_tie(self, dss):
        script = """
            New Line.other src b length=1 units=km
            New Line.o_sw a mid length=1 switch=y units=km enabled=False
            New Line.o mid b length=0.0015 units=km enabled=False
            New Load.b bus1=b
            New Line.cut b d switch=y
            Line.o.bus2=d
            New Load.d bus1=d
        """
        hours = by_id(assess(dss(script).network).load_points, "outage_hours_per_year")
        assert (hours["b"], hours["d"]) == approx((0.065 * 5, 0.065 * 1))

    def test_protection_sits_at_the_switched_terminal(self, dss):
        script = """
            New Line.x a b length=1 units=km
            New Line.y c b length=1 units=km
            New Fuse.f monitoredobj=Line.y monitoredterm=2 curvemultiplier=2
            New Recloser.r monitoredobj=Line.main switchedobj=Line.x switchedterm=1 shots=1
            New Relay.over Line.main 1
            New Relay.volts Line.x 2 type=voltage
            New Fuse.spare Line.x 2 enabled=no
            New Fuse.on_load Load.first 1
        """
        result = dss(script)
        assert devices(result, "fuse") == {("line.y", "b")}
        assert devices(result, "recloser") == {("line.x", "a")}
        assert devices(result, "breaker") == {("line.main", "src")}
        assert devices(result, "switch") == {("line.x", "b")}
        assert row(result, "devices", "recloser.r")["recloses"] is False
        assert left_out(result).keys() == {"fuse.spare", "fuse.on_load"}


def on_each_phase(template):
    return "".join(template.format(p=phase) + "\n" for phase in (1, 2, 3))


class TestSideBySide:
    def test_single_phase_lines_with_their_fuses_are_one_connection(self, dss):
        script = on_each_phase(
            "New Line.x{p} a.{p} b.{p} phases=1 r1=2 x1=0 r0=2 x0=0 length=1 units=km"
            " normamps=100 faultrate=0.{p} pctperm=100\nNew Fuse.f{p} Line.x{p} 1"
        )
        result = dss(f"{script}New Load.b bus1=b")
        line = component(result, "line.x1")
        found = [line[key] for key in ("length_km", "failures_per_year", "r_ohm", "rating_amps")]
        assert found == approx([1, 0.6, 2, 100])
        assert devices(result, "fuse") == {("line.x1", "a")}
        rate = by_id(assess(result.network).load_points, "failures_per_year")["b"]
        assert rate == approx(0.13 + 0.6)

    def test_a_bank_with_a_bus_for_each_phase(self, dss):
        script = on_each_phase(
            "New Line.in{p} a.{p} m{p}.{p} phases=1 switch=y\n"
            "New Transformer.r{p} phases=1 buses=[m{p}.{p} b.{p}] kvs=[7.2 7.2]"
        )
        result = dss(f"{script}New Load.b bus1=b")
        assert result.components == {"overhead_line": 1, "regulator": 1, "switch": 1}
        assert not assumed(result, "close a loop")

    def test_an_open_delta_bank_with_its_jumper(self, dss):
        script = """
            New Transformer.ab phases=1 buses=[a.1.2 b.1.2] conns=[delta delta] kvs=[12.47 12.47]
            New Transformer.cb like=ab buses=[a.3.2 b.3.2]
            New Line.jumper a.2 b.2 phases=1 r1=1e-3 r0=1e-3 x1=0 x0=0
        """
        result = dss(script)
        assert result.components == {"overhead_line": 1, "regulator": 1}
        assert component(result, "transformer.ab")["voltage_ratio"] == 1

    def test_two_phases_on_a_single_phase_line_code(self, dss):
        script = """
            New Linecode.single nphases=1 r1=1 x1=0 r0=1 x0=0 units=km
            New\tLine.77UG\tbus1=a.1.3\tbus2=b.1.3\tlinecode=single\tphases=2\tlength=2
        """
        line = component(dss(script), "line.77ug")
        assert (line["type"], line["r_ohm"]) == ("cable", approx(2 * 3 / 2))

    def test_three_phase_lines_in_parallel_stay_a_loop(self, dss):
        result = dss("New Line.twin src a linecode=wire length=2 units=km")
        assert assumed(result, "close a loop") == ["line.twin"]
        assert "line.twin" in result.notes[0]
        assert devices(result, "breaker") == {("line.main", "src"), ("line.twin", "src")}

    def test_phases_that_meet_again_by_different_routes_are_no_loop(self, dss):
        script = "".join(
            f"New Line.x{p} a.{p} m{p}.{p} phases=1 length={p} units=km\n"
            f"New Line.y{p} m{p}.{p} n{p}.{p} phases=1 length={p} units=km\n"
            f"New Line.z{p} n{p}.{p} b.{p} phases=1 switch=y\n"
            f"New Fuse.f{p} Line.x{p} 1\n"
            f"New Load.m{p} phases=1 bus1=m{p}.{p}\n"
            f"New Load.b{p} phases=1 bus1=b.{p}\n"
            for p in (1, 2)
        )
        result = dss(f"{script}New Load.both phases=1 bus1=b.2.1 conn=delta")
        hours = by_id(assess(result.network).load_points, "outage_hours_per_year")
        assert (hours["b1"], hours["b2"]) == approx((0.065 * 4 * 5, 0.065 * 6 * 5))
        assert row(result, "load_points", "both")["node"] == "b"
        assert assumed(result, "different routes") == ["b.2"]
        assert not assumed(result, "close a loop")

    def test_two_routes_on_one_phase_stay_a_loop(self, dss):
        script = "".join(
            f"New Line.{one}{other} {one}.1 {other}.1 phases=1 length=1\n"
            for one, other in ("ab", "bc", "ca")
        )
        assert assumed(dss(script), "close a loop") == ["line.bc"]

    def test_a_neutral_is_no_second_way_round(self, dss):
        script = """
            New Line.neutral src.4 a.4 phases=1 length=2 units=km
            New Transformer.t phases=1 buses=[a.1.0 b.1.2] kvs=[7.2 0.24]
            New Transformer.reversed like=t buses=[a.0.2 b.2.3]
        """
        result = dss(script)
        assert left_out(result).keys() == {"line.neutral"}
        assert assess(result.network).system.saidi_hours == approx(0.13 * 5)


class TestFeederHeads:
    def test_each_feeder_gets_a_breaker_behind_the_substation(self, dss):
        result = dss(start=STATION)
        assert devices(result) == {("line.out1", "h1"), ("line.out2", "bar")}
        feeders = by_id(result.network.load_points, "feeder")
        assert feeders == {"a": "line.out1", "b": "line.out2", "others": "substation"}
        station = 0.0005 + 0.01 + 0.065 * 0.0003048
        rates = by_id(assess(result.network).load_points, "failures_per_year")
        assert rates == approx({"a": station + 0.065, "b": station + 0.13, "others": station})

    def test_a_meter_marks_and_names_the_head(self, dss):
        result = dss("New EnergyMeter.north Line.lead1 1", start=STATION)
        assert ("line.lead1", "bar") in devices(result, "breaker")
        assert row(result, "load_points", "a")["feeder"] == "north"

    def test_a_customer_right_behind_the_meter_is_on_its_feeder(self, dss):
        script = """
            New EnergyMeter.north Line.lead1 1
            New Transformer.house buses=[h1 low] kvs=[12.47 0.48]
            New Load.house bus1=low
        """
        result = dss(script, start=STATION)
        assert row(result, "load_points", "house")["feeder"] == "north"
        assert devices(result, "fuse") == {("transformer.house", "h1")}

    def test_a_protected_head_gets_none(self, dss):
        result = dss("New Recloser.r Line.lead1 2", start=STATION)
        assert assumed(result, "feeder head") == ["line.out2 at bar"]

    def test_a_substation_at_the_end_of_a_line_has_its_own_heads(self, dss):
        script = "New Line.tower grid far length=9 units=km\nReactor.equivalent.bus1=far"
        heads = assumed(dss(script, start=STATION), "feeder head")
        assert set(heads) == {"line.tower at grid", "line.out1 at h1", "line.out2 at bar"}

    def test_parallel_substation_transformers_back_each_other_up(self, dss):
        result = dss("New Transformer.t2 like=t1 buses=[high bar]", start=STATION)
        rate = by_id(assess(result.network, cut_set_order=1).load_points, "failures_per_year")
        assert rate["others"] == approx(0.0005 + 0.065 * 0.0003048)

    def test_a_second_source_feeds_its_own_feeder(self, dss):
        script = """
            New Vsource.east bus1=src2 basekv=12.47 pu=1.02
            New Line.east src2 b length=1 units=km
            New Line.tie a b switch=y enabled=no
            New Load.b bus1=b
        """
        result = dss(script)
        assert devices(result, "breaker") == {("line.main", "src"), ("line.east", "src2")}
        assert row(result, "sources", "vsource.east")["voltage_pu"] == 1.02
