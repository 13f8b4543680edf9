"""Runs the blocks of a simulation on a Dask cluster, in the order that threads would."""

import pickle
from collections.abc import Callable, Generator, Iterable
from typing import Any

from outagelab import __version__
from outagelab.engines.blocks import Block, Outcome, in_order
from outagelab.errors import InputError, Problem
from outagelab.extras import require

_WAIT_SECONDS = 30
_BLOCKS_AHEAD_PER_THREAD = 4


def run_on_cluster(
    work: Callable[[Block], Outcome], blocks: Iterable[Block], address: str
) -> Generator[Outcome, None, None]:
    """The outcomes in the order of the blocks. Dask runs again whatever a lost worker had."""
    with _connect(address) as client:
        # As a task, not scattered data, so that it outlives the workers that hold it.
        engine = client.submit(pickle.loads, pickle.dumps(work, protocol=4), pure=False)
        futures = (client.submit(_run_block, engine, block, pure=False) for block in blocks)
        threads = sum(client.nthreads().values())
        yield from in_order(futures, _BLOCKS_AHEAD_PER_THREAD * max(threads, 1))


def _run_block(work: Callable[[Block], Outcome], block: Block) -> Outcome:
    return work(block)


def _connect(address: str) -> Any:
    dask = require("distributed", package="distributed", extra="dask", purpose="--scheduler")
    try:
        client = dask.Client(address, timeout=_WAIT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        remedy = "Give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786"
        raise _refusal(address, f"no Dask scheduler answers here ({error})", remedy) from error
    try:
        _check_workers(client, address)
    except BaseException:
        client.close()
        raise
    return client


def _check_workers(client: Any, address: str) -> None:
    def installed_version() -> str | None:  # local, so that it travels by value
        from importlib import import_module
        from importlib.util import find_spec

        return import_module("outagelab").__version__ if find_spec("outagelab") else None

    try:
        client.wait_for_workers(1, timeout=_WAIT_SECONDS)
    except TimeoutError as error:
        raise _refusal(address, "the scheduler has no workers", "Start some") from error
    for worker, version in client.run(installed_version).items():
        if version != __version__:
            cause = f"the worker {worker} has outagelab {version or 'not installed'}"
            raise _refusal(address, cause, f"Install version {__version__} on every worker")


def _refusal(address: str, cause: str, remedy: str) -> InputError:
    return InputError(Problem(cause, remedy, field="--scheduler", value=address))
