"""Runs every folder under cases/.

Its case.toml names a `network`, perhaps a `scenario` (a shipped one's name, or a table), and the
`source` of its figures. A figure under `[expected]` is text, and holds to its last digit unless the
case gives a `relative_tolerance` with its reason. An expected.json holds to nine digits.
"""

import json
import tomllib
from decimal import Decimal
from pathlib import Path

import pytest

from outagelab.api.assess import assess
from outagelab.api.networks import load_network
from outagelab.api.rank import rank
from outagelab.api.simulate import simulate

CASES = sorted(path.parent for path in Path(__file__).parent.glob("cases/*/case.toml"))


@pytest.fixture(params=CASES, ids=lambda folder: folder.name)
def case(request):
    folder = request.param
    case = tomllib.loads((folder / "case.toml").read_text(encoding="utf-8"))
    if "reference_data" in case:
        folder = case["network"] = request.getfixturevalue("shared") / case["reference_data"]
    case["study"] = {"network": load_network(case["network"]), "scenario": case.get("scenario")}
    case["figures"] = dict(_printed(case.get("expected", {}), case.get("relative_tolerance", 0)))
    if (folder / "expected.json").exists():
        listed = _flat(json.loads((folder / "expected.json").read_text(encoding="utf-8")))
        case["figures"] |= {path: (value, 1e-9 * value) for path, value in listed}
    return case


def _flat(tree, path=()):
    for key, value in tree.items():
        yield from (
            _flat(value, (*path, key)) if isinstance(value, dict) else [((*path, key), value)]
        )


def _printed(tree, relative_tolerance):
    for path, text in _flat(tree):
        last_digit = 10.0 ** Decimal(text).as_tuple().exponent
        yield path, (float(text), 0.5001 * last_digit + relative_tolerance * float(text))


def _figures_of(result):
    document = result.to_dict()
    tables = ("feeders", "load_points")
    by_id = {table: {row["id"]: row for row in document[table]} for table in tables}
    return dict(_flat({"system": document["system"], **by_id}))


def test_the_analytic_engine_gives_every_figure(case):
    ours = _figures_of(assess(**case["study"]))
    if any(path[0] == "crpi" for path in case["figures"]):
        ranked = rank(**case["study"]).components
        ours |= {("crpi", name): crpi for name, crpi in ranked.select("id", "crpi").rows()}
    assert case["figures"]
    for path, (value, tolerance) in case["figures"].items():
        assert ours[path] == pytest.approx(value, abs=tolerance), path


@pytest.mark.parametrize("length", [{"years": 20_000}, {"trials": 200_000}], ids=lambda d: min(d))
def test_the_simulators_fall_within_four_standard_errors(case, length):
    result, exact = simulate(**case["study"], **length), assess(**case["study"]).system
    for index in ("saifi", "saidi_hours", "ens_kwh"):
        # With one zone and one repair time, all trials are alike and only rounding is left.
        allowed = 4 * getattr(result.standard_error, index) + 1e-9
        assert getattr(result.system, index) == pytest.approx(getattr(exact, index), abs=allowed)
