"""Lets Ctrl-C stop a running query, which DuckDB would otherwise finish first."""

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
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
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


def _listen(ear: socket.socket, stop: Callable[[], None]) -> None:
    while signals := ear.recv(64):
        if signal.SIGINT in signals:
            stop()
