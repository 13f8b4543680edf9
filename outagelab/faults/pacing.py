"""Cuts long work into short calls, because a kernel notices no Ctrl-C until it returns."""

import logging
import threading
from collections.abc import Iterator
from concurrent.futures import CancelledError
from time import monotonic

from outagelab.faults.graph import Graph

_SECONDS_PER_CALL = 0.2
_MOST_PER_CALL = 2048
_LINK_ENDS_IN_FIRST_CALL = 200_000  # a search may visit them all
_SECONDS_TO_JUDGE = 3
_SECONDS_WORTH_A_WORD = 20

_thread = threading.local()


def stop_this_thread_on(event: threading.Event) -> None:
    """Only the main thread gets Ctrl-C. Another gives up its paced work once this is set."""
    _thread.stop = event


def paced(graph: Graph, count: int) -> Iterator[slice]:
    """Slices of so many searches in the graph, at least one, sized by how long the last took."""
    first, size = 0, _LINK_ENDS_IN_FIRST_CALL / (len(graph.terminals) + 1)
    while first < max(count, 1):
        if (stop := getattr(_thread, "stop", None)) and stop.is_set():
            raise CancelledError
        size, begun = int(min(max(size, 1), _MOST_PER_CALL)), monotonic()
        yield slice(first, first := first + size)
        size *= min(4, _SECONDS_PER_CALL / max(monotonic() - begun, 1e-6))


class Estimate:
    """Says once how long some work will take, if that is long."""

    def __init__(self, what: str, count: int) -> None:
        self._what, self._count, self._is_said = what, count, False
        self._start: tuple[float, int] | None = None

    def reached(self, done: int) -> None:
        """The clock starts at the first call, so that compiling is not taken for work."""
        self._start = begun, done_then = self._start or (monotonic(), done)
        if self._is_said or (seconds := monotonic() - begun) < _SECONDS_TO_JUDGE:
            return
        left = seconds * (self._count - done) / max(done - done_then, 1)
        if left > _SECONDS_WORTH_A_WORD:
            self._is_said = True
            logging.getLogger("outagelab").warning(
                "%s will take about %d more min. Ctrl-C stops it.", self._what, max(left / 60, 1)
            )
