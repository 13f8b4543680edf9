"""How a command ends: what it says, and its exit status."""

import _thread
import errno
import io
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from outagelab.cli.printing.output import printable
from outagelab.errors import InputError, Problem

EXIT_BAD_INPUT = 2
EXIT_INTERRUPTED = 130

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_SECONDS_TO_LEAVE_CALLBACK = 0.05


@contextmanager
def ending_plainly() -> Iterator[None]:
    """Turns what the user or the machine caused into a message. A fault of ours stays loud."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A console that lacks a letter of a feeder's name must still show the figures.
            stream.reconfigure(errors="backslashreplace")
    usual_hook = sys.unraisablehook
    sys.unraisablehook = partial(_repeat_lost_ctrl_c, usual_hook)
    try:
        try:
            yield
        finally:
            sys.unraisablehook = usual_hook
            sys.stdout.flush()
    except SystemExit as ending:
        if ending.code == EXIT_INTERRUPTED:
            _end("Stopped by Ctrl-C.", EXIT_INTERRUPTED)
        raise
    except BaseException as error:
        if _is_from_ctrl_c(error):
            _end("Stopped by Ctrl-C.", EXIT_INTERRUPTED)
        if isinstance(error, BrokenPipeError):
            _end("", 1)
        if isinstance(error, InputError | OSError | MemoryError):
            _end(f"Error: {_explained(error)}", EXIT_BAD_INPUT)
        raise


def end_if_interrupted(run: object) -> None:
    """A run that Ctrl-C cut short has been printed, but a script must not take it for whole."""
    if getattr(run, "stopped_by", None) == "interrupted":
        raise SystemExit(EXIT_INTERRUPTED)


def _repeat_lost_ctrl_c(usual_hook: Callable[[Any], Any], lost: Any) -> None:
    """Python drops an exception in a finaliser or a callback, and numba runs many of those."""
    if not isinstance(lost.exc_value, KeyboardInterrupt):
        usual_hook(lost)
        return
    again = threading.Timer(_SECONDS_TO_LEAVE_CALLBACK, _thread.interrupt_main)
    again.daemon = True
    again.start()


def _is_from_ctrl_c(error: BaseException | None) -> bool:
    """A library that is interrupted while it loads or compiles raises an error of its own."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None


def _explained(error: InputError | OSError | MemoryError) -> InputError | Problem:
    if isinstance(error, InputError):
        return error
    if isinstance(error, MemoryError):
        return Problem("there is not enough memory", "Close other programs, or ask for less")
    file = None if error.filename is None else str(error.filename)
    if error.errno in _NO_ROOM:
        return Problem("the disk is full", "Free some space and try again", file)
    cause = f"the system refused this ({error.strerror or error})"
    return Problem(cause, "Check the path and your permissions", file)


def _end(message: str, status: int) -> None:
    with suppress(OSError):
        if message:
            print(printable(message), file=sys.stderr)
    try:
        sys.stdout.flush()
    except OSError:
        # Python would try the rest of the output again as it exits, and report that too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    raise SystemExit(status) from None
