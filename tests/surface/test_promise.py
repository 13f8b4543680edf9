"""No public name, flag, default, column or JSON key may go, and none may come unnoticed."""

import inspect
import re
from pathlib import Path

import pytest

import outagelab
from tests.surface import describing, promise

DOCS = Path(__file__).resolve().parents[2] / "docs"


@pytest.fixture(scope="module")
def offered(tmp_path_factory):
    return promise.offered(tmp_path_factory.mktemp("surface"))


def test_all_that_was_promised_is_still_there(offered):
    assert promise.lacking(promise.promised(), offered) == {}


def test_all_that_is_there_was_promised(offered):
    remedy = "If it is meant to be public, run: python -m tests.surface.promise"
    assert promise.lacking(offered, promise.promised()) == {}, remedy


def test_a_lost_keyword_a_new_default_and_a_new_requirement_are_noticed(monkeypatch):
    def stored_run(run_id, version, *, db="other.duckdb"): ...
    def runs(): ...

    monkeypatch.setattr(outagelab, "stored_run", stored_run)
    monkeypatch.setattr(outagelab, "runs", runs)
    of_python = {place: words for place, words in promise.promised().items() if "python" in place}
    assert promise.lacking(of_python, describing.python_surface()) == {
        "python runs": ["db=outagelab.duckdb"],
        "python stored_run": ["db=outagelab.duckdb", "requires(run_id)"],
    }


def code_words(page):
    quoted = re.findall(r"`([^`\n]+)`", (DOCS / page).read_text(encoding="utf-8"))
    return set(re.findall(r"\w+", " ".join(quoted)))


def test_every_json_key_is_in_the_manual():
    documented = code_words("results.md") | {"*"}
    keys = {place: words for place, words in promise.promised().items() if place.startswith("json")}
    assert promise.lacking(keys, dict.fromkeys(keys, documented)) == {}


def test_every_python_name_is_in_the_manual():
    documented = code_words("python-api.md") | code_words("results.md")
    assert set(outagelab.__all__) <= code_words("python-api.md")
    things = {name: getattr(outagelab, name) for name in outagelab.__all__}
    members = {n: describing.members(kind) for n, kind in things.items() if inspect.isclass(kind)}
    assert promise.lacking(members, dict.fromkeys(members, documented)) == {}


@pytest.mark.parametrize("name", sorted(set(outagelab.__all__) - {"__version__"}))
def test_every_public_name_is_typed_and_has_a_docstring(name):
    thing = getattr(outagelab, name)
    # A dataclass with none of its own gets its signature as one.
    assert not thing.__doc__.startswith(f"{name}(")
    if inspect.isfunction(thing):
        assert inspect.Parameter.empty not in describing.keywords(thing).values()
        assert "return" in thing.__annotations__


# Flags that only shape what is printed, and those that `load_network` and `load_costs` take.
OF_PRINTING = {"json", "unit", "top", "by"}
OF_LOADERS = {"load_network", "load_costs"}
# In Python these are `undo`, `stored_run` and `save_network`.
OF_OTHER_FUNCTIONS = {("loads", "undo"), ("runs", "out"), ("runs", "overwrite")}
KEYWORDS = {"from": "from_date", "to": "to_date"}


@pytest.mark.parametrize("name", sorted(set(describing.commands()) - {"dashboard", "demo"}))
def test_each_command_is_a_function_and_each_flag_its_keyword(name):
    keywords = set(describing.keywords(getattr(outagelab, name.replace("-", "_"))))
    if "network" in keywords:
        for loader in OF_LOADERS:
            keywords |= set(describing.keywords(getattr(outagelab, loader)))
    for parameter in describing.commands()[name].params:
        assert parameter.help, parameter.name
        if parameter.param_type_name == "option":
            flag = parameter.opts[0].removeprefix("--").replace("-", "_")
            spellings = {KEYWORDS.get(flag, flag), *[f"{flag}s"] * parameter.multiple}
            assert spellings & (keywords | OF_PRINTING) or (name, flag) in OF_OTHER_FUNCTIONS, flag
