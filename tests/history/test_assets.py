"""Asset registers as loads."""

import polars as pl

from outagelab.api.export import export
from tests.history.helpers import counts, outage


def asset(name, installed, retired=None, maker="Acme"):
    return {"id": name, "type": "pole", "installed": installed, "retired": retired, "Maker": maker}


def register(store):
    export(store.folder / "assets.parquet", db=store.db, table="assets", overwrite=True)
    table = pl.read_parquet(store.folder / "assets.parquet")
    return sorted(table.select("id", "installed", pl.col("retired").cast(str), "Maker").rows())


def test_a_newer_register_updates_its_assets_and_keeps_their_predecessors(store):
    old = [
        asset("P1", "1970-05-20", "2001-01-15"),
        asset("P2", "1980-05-20"),
        asset("P3", "1990-05-20"),
    ]
    store.load([outage("2020-01-05", 60, 10)], assets=store.file(old))
    before = register(store)
    new = [asset("P1", "2001-01-15", maker="B"), asset("P2", "1981-05-20"), old[2]]
    second = store.load(new)
    assert second.loads[0].kind == "assets"
    assert counts(second) == (2, 0, 1) and second.rows_replaced == 1
    assert register(store) == [
        ("P1", "1970-05-20", "2001-01-15", "Acme"),
        ("P1", "2001-01-15", None, "B"),
        ("P2", "1981-05-20", None, "Acme"),
        ("P3", "1990-05-20", None, "Acme"),
    ]
    store.undo(second)
    assert register(store) == before


def test_a_log_with_only_a_register_has_no_indices_but_no_error(store):
    store.load([asset("P1", "1970-05-20")], customers_served=100)
    result = store.indices(by="year")
    assert result.system.saifi is None and result.period.first_day is None
