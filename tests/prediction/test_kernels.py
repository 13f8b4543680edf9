"""The compiled kernels: their cache on disk, and stopping them."""

import ast
import logging
import threading
from pathlib import Path
from types import SimpleNamespace

import numba
import pytest

import outagelab
from outagelab.engines.blocks import plan_blocks, run_on_threads
from outagelab.faults import pacing
from outagelab.jit import cache, kernel

PACKAGE = Path(outagelab.__file__).parent
MESH = SimpleNamespace(terminals=range(20_000))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    cache._say_once.cache_clear()
    return tmp_path


def doubled(number):
    return 2 * number


def compiles(argument=21):
    """Whether a new process would have to compile."""
    fresh = kernel(doubled)
    assert fresh(argument) == 2 * argument
    return bool(fresh.for_python.stats.cache_misses)


def saved(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def test_each_signature_is_compiled_once(folder):
    assert [compiles(), compiles(0.25), compiles(), compiles(0.25)] == [True, True, False, False]


def test_other_sources_compile_again_and_replace_the_old_files(folder, monkeypatch):
    compiles()
    monkeypatch.setattr(cache, "_SOURCES", "upgraded")
    assert compiles()
    assert [path.parent.name for path in saved(folder)] == ["upgraded"]


def test_a_damaged_file_is_replaced(folder):
    compiles()
    [file] = saved(folder)
    whole = file.read_bytes()
    for damaged in (b"", whole[:2000] + bytes(64) + whole[2064:]):
        file.write_bytes(damaged)
        assert [compiles(), compiles()] == [True, False]


def test_with_nowhere_to_write_it_runs_and_says_so(folder, monkeypatch, caplog):
    (folder / "file").touch()
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(folder / "file"))
    assert compiles()
    assert "set NUMBA_CACHE_DIR" in caplog.text


def test_the_cache_watches_every_file_that_a_kernel_can_reach():
    watched = {file for pattern in cache.KERNEL_SOURCES for file in PACKAGE.glob(pattern)}
    for file in PACKAGE.rglob("*.py"):
        text = file.read_text(encoding="utf-8")
        if "from outagelab.jit import" not in text:
            continue
        assert file in watched
        for node in ast.parse(text).body:
            if isinstance(node, ast.ImportFrom) and node.module.startswith("outagelab."):
                assert node.module.split(".")[1] in ("jit", "units", "faults", "engines"), file
            if "borrowing_kernel" in map(ast.unparse, getattr(node, "decorator_list", ())):
                assert "ndarray" not in ast.unparse(node.returns), node.name


@pytest.mark.parametrize("seconds_each", [1e-6, 0.02, 3])
def test_paced_work_is_done_whole_in_short_calls(seconds_each, monkeypatch, caplog):
    done, longest = [], 0
    monkeypatch.setattr(pacing, "monotonic", lambda: len(done) * seconds_each)
    estimate = pacing.Estimate("This", 30_000)
    with caplog.at_level(logging.WARNING):
        for number, rows in enumerate(pacing.paced(MESH, 30_000)):
            done += (batch := range(30_000)[rows])
            longest = max(longest, len(batch) * seconds_each * (number > 0))
            estimate.reached(len(done))
    assert done == list(range(30_000))
    assert longest <= max(0.201, seconds_each)
    minutes = {1e-6: [], 0.02: [9], 3: [1499]}[seconds_each]
    assert caplog.messages == [
        f"This will take about {m} more min. Ctrl-C stops it." for m in minutes
    ]


def test_threads_give_up_their_blocks_when_the_run_is_closed():
    busy, finished = threading.Event(), []

    def work(block):
        for _ in pacing.paced(MESH, 10**9 * block.number):
            if block.number:
                busy.set()
        finished.append(block.number)

    outcomes = run_on_threads(work, plan_blocks(0, 10, 1, 1), 2)
    next(outcomes)
    busy.wait()
    outcomes.close()
    assert finished == [0]
