"""Lets Ctrl-C stop a running query, which DuckDB would otherwise finish first, but not a commit."""

import signal
import socket
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_NO_LISTENER = -1


@contextmanager
def calling_on_ctrl_c(stop: Callable[[], None]) -> Iterator[None]:
    """Call `stop` from another thread as soon as Ctrl-C is pressed.

    Python runs its own handler only when the query returns, but it reports the signal at once on
    a wake-up socket. A program that handles Ctrl-C or that socket itself is left alone.
    """
    if not _is_ours():
        yield
        return
    ear, bell = socket.socketpair()
    with ear, bell:
        bell.setblocking(False)
        listener = threading.Thread(target=_listen, args=(ear, stop), daemon=True)
        listener.start()
        earlier = signal.set_wakeup_fd(bell.fileno())
        try:
            if earlier != _NO_LISTENER:
                signal.set_wakeup_fd(earlier)
            yield
        finally:
            signal.set_wakeup_fd(earlier)
            bell.shutdown(socket.SHUT_WR)
            # Ctrl-C can put this off until Python exits, when threads no longer run to their end.
            if not sys.is_finalizing():
                listener.join()


@contextmanager
def putting_off_ctrl_c() -> Iterator[list[int]]:
    """Let the block run to its end. The list has an entry for each Ctrl-C pressed meanwhile."""
    pressed: list[int] = []
    if not _is_ours():
        yield pressed
        return
    signal.signal(signal.SIGINT, lambda number, _: pressed.append(number))
    listener = signal.set_wakeup_fd(_NO_LISTENER)
    try:
        yield pressed
    finally:
        signal.set_wakeup_fd(listener)
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _is_ours() -> bool:
    in_main_thread = threading.current_thread() is threading.main_thread()
    return in_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler


def _listen(ear: socket.socket, stop: Callable[[], None]) -> None:
    while signals := ear.recv(64):
        if signal.SIGINT in signals:
            stop()
