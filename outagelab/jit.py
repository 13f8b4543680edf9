"""The two ways in which this package compiles a function with numba."""

import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).resolve().parent
_FOLDERS_WITH_KERNELS = ("faults", "engines")  # each calls only into those before it

# Casts for use in kernels. numba compiles a callee again for each literal and each width of integer
# that it is given, and it skips the check for negative positions only for unsigned ones.
wide = cast(Callable[[Any], int], np.int64)
unsigned = cast(Callable[[Any], int], np.uint64)
flag = cast(Callable[[Any], bool], np.bool_)


def kernel(function: Function) -> Function:
    """Compile once, keep the result on disk, and let other threads run meanwhile.

    Thread pools are used instead of `parallel=True`, which can abort a threaded host.
    """
    return cast(Function, numba.njit(nogil=True, cache=True, error_model="numpy")(function))


def borrowing_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, so that it need not count references to its arrays.

    The counting would cost more than the work of a small function that takes a tuple of arrays.
    """
    options: dict[str, Any] = {"nogil": True, "cache": True, "error_model": "numpy", "_nrt": False}
    return cast(Function, numba.njit(**options)(function))


class _FirstCompilation(event.Listener):
    announced = False

    def on_start(self, started: event.Event) -> None:
        module = started.data["dispatcher"].py_func.__module__ or ""
        if module.startswith("outagelab.") and not self.announced:
            self.announced = True
            print("Compiling the engines for this machine. This happens once.", file=sys.stderr)

    def on_end(self, ended: event.Event) -> None:
        pass


def _drop_stale_kernels() -> None:
    # numba notices a change to a kernel's own file, but not to the kernels that it calls.
    sources: list[Path] = []
    for folder in _FOLDERS_WITH_KERNELS:
        sources += (_PACKAGE / folder).rglob("*.py")
        newest_source = max(path.stat().st_mtime for path in sources)
        for index in (_PACKAGE / folder).rglob("*.nbi"):
            with suppress(OSError):
                if index.stat().st_mtime < newest_source:
                    index.unlink()


event.register("numba:compile", _FirstCompilation())
_drop_stale_kernels()
