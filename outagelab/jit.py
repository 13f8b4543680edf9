"""The two ways in which this package compiles a function with numba."""

import sys
from collections.abc import Callable
from contextlib import suppress
from functools import update_wrapper
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import typeof_impl

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).resolve().parent
_FOLDERS_WITH_KERNELS = ("faults", "engines")  # each calls only into those before it

# Casts for use in kernels. numba compiles a callee again for each literal and each width of integer
# that it is given, and it skips the check for negative positions only for unsigned ones.
wide = cast(Callable[[Any], int], np.int64)
unsigned = cast(Callable[[Any], int], np.uint64)
flag = cast(Callable[[Any], bool], np.bool_)


class _Kernel:
    """A function with one compiled form for calls from Python, and one for calls from kernels.

    Most are only called by kernels, and the code that unpacks Python's arguments would take about
    as long to compile as they do.
    """

    def __init__(self, function: Any, **options: Any) -> None:
        update_wrapper(self, function)
        options |= {"nogil": True, "cache": True, "error_model": "numpy", "no_cfunc_wrapper": True}
        self.for_python = numba.njit(**options)(function)
        twin = FunctionType(function.__code__, function.__globals__, None, function.__defaults__)
        twin.__qualname__ = f"{function.__qualname__}.inner"  # names its files in the cache
        options["no_cpython_wrapper"] = True
        self.for_kernels = numba.njit(**options)(twin)

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return self.for_python(*arguments, **named)


@typeof_impl.register(_Kernel)
def _type_within_kernels(called: _Kernel, context: Any) -> Any:
    return typeof_impl(called.for_kernels, context)


def kernel(function: Function) -> Function:
    """Compile once, keep the result on disk, and let other threads run meanwhile.

    Thread pools are used instead of `parallel=True`, which can abort a threaded host.
    """
    return cast(Function, _Kernel(function))


def borrowing_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, so that it need not count references to its arrays.

    The counting would cost more than the work of a small function that takes a tuple of arrays.
    """
    return cast(Function, _Kernel(function, _nrt=False))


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
