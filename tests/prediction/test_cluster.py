"""Simulations on a real Dask scheduler with two worker processes, all on this machine."""

import os
import signal
import socket

import pytest

from outagelab.api.compare import compare
from outagelab.api.simulate import simulate
from outagelab.errors import InputError
from outagelab.prediction import cluster as cluster_module

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as running:
        yield running


@pytest.mark.parametrize("length", [["--years", 30_000], ["--trials", 50_000]])
def test_the_result_is_exactly_that_of_one_machine(cli, cluster, length):
    command = ["simulate", "rbts_bus2", *length, "--seed", 3, "--costs", "uk_2013", "--json"]
    assert cli(*command, "--scheduler", cluster.scheduler_address).json == cli(*command).json


def test_a_sweep_of_scenarios_is_exactly_that_of_one_machine(cluster):
    sweep = ("rbts_bus2", "case_2", "case_3")
    alone = compare(*sweep, method="sequential", years=5000)
    spread = compare(*sweep, method="sequential", years=5000, scheduler=cluster.scheduler_address)
    assert spread.to_dict() == alone.to_dict()


def test_killing_a_worker_midway_changes_nothing(cluster):
    victim, shares = next(iter(cluster.workers.values())).pid, []

    def kill_once(share):
        shares.append(share)
        if len(shares) == 5:
            os.kill(victim, getattr(signal, "SIGKILL", signal.SIGTERM))

    options = {"years": 2_000_000, "seed": 4}
    survived = simulate(
        "mesh18", scheduler=cluster.scheduler_address, progress=kill_once, **options
    )
    assert len(shares) > 30
    assert victim not in [worker.pid for worker in cluster.workers.values()]
    assert survived.to_dict() == simulate("mesh18", **options).to_dict()


def test_workers_with_another_version_are_refused(cluster, monkeypatch):
    monkeypatch.setattr(cluster_module, "__version__", "99.0")
    with pytest.raises(InputError, match=r"Install version 99\.0"):
        simulate("rbts_bus2", years=10, scheduler=cluster.scheduler_address)


def test_a_scheduler_that_does_not_answer_is_a_clear_error(monkeypatch):
    monkeypatch.setattr(cluster_module, "_WAIT_SECONDS", 0.3)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unanswered.getsockname()[1]}"
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            simulate("rbts_bus2", years=10, scheduler=address)


def test_losing_every_worker_is_a_clear_error(monkeypatch):
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp://", **options
    ) as small:

        def lose_workers(share):
            monkeypatch.setattr(cluster_module, "_WAIT_SECONDS", 0.3)
            small.scale(0)

        with pytest.raises(InputError, match="has no workers"):
            simulate(
                "mesh18", years=10**10, scheduler=small.scheduler_address, progress=lose_workers
            )
