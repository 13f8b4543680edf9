"""Divides a simulation into blocks of work whose results do not depend on who runs them."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from threading import Event
from typing import NamedTuple, TypeVar

import numpy as np

from outagelab.faults.pacing import stop_this_thread_on

Outcome = TypeVar("Outcome")

_GROWTH = 0.3


class Block(NamedTuple):
    """A sample is a trial, or one pass through the study's horizon."""

    seed: int
    number: int
    first_sample: int
    samples: int

    def generator(self, stream: int = 0) -> np.random.Generator:
        """Random numbers that belong to this seed and block alone."""
        return np.random.default_rng([stream, self.number, self.seed])


def plan_blocks(seed: int, samples: int, smallest: int, largest: int) -> Iterator[Block]:
    """Blocks that start small and grow, so that convergence shows and a run can stop early."""
    done = number = 0
    while done < samples:
        size = min(max(smallest, int(done * _GROWTH)), largest, samples - done)
        yield Block(seed, number, done, size)
        done, number = done + size, number + 1


def run_on_threads(
    work: Callable[[Block], Outcome], blocks: Iterable[Block], threads: int
) -> Generator[Outcome, None, None]:
    """The outcomes in the order of the blocks. Closing the generator stops the work."""
    if threads == 1:
        yield from map(work, blocks)
        return
    stop = Event()
    with ThreadPoolExecutor(threads, initializer=stop_this_thread_on, initargs=(stop,)) as pool:
        try:
            futures = (pool.submit(work, block) for block in blocks)
            yield from in_order(futures, 2 * threads, Future.result)
        finally:
            stop.set()


def in_order(
    futures: Iterable[Future], ahead: int, wait_for: Callable[[Future], Outcome]
) -> Iterator[Outcome]:
    """Take only so many futures ahead of the one awaited, which keeps memory bounded."""
    pending: deque[Future] = deque()
    try:
        for future in futures:
            pending.append(future)
            if len(pending) > ahead:
                yield wait_for(pending.popleft())
        while pending:
            yield wait_for(pending.popleft())
    finally:
        for future in pending:
            future.cancel()
