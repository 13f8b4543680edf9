"""The two ways in which this package compiles a function with numba."""

from collections.abc import Callable
from functools import update_wrapper
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import typeof_impl

from outagelab.jit.cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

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
        twin = FunctionType(function.__code__, function.__globals__, None, function.__defaults__)
        twin.__qualname__ = f"{function.__qualname__}.inner"
        self.for_python = _compiled(function, **options)
        self.for_kernels = _compiled(twin, no_cpython_wrapper=True, **options)

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return self.for_python(*arguments, **named)


def _compiled(function: Any, **options: Any) -> Any:
    """A division by zero gives inf or NaN, as in numpy. NUMBA_BOUNDSCHECK=1 checks positions."""
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    compiled = numba.njit(**options)(function)
    compiled._cache = KernelCache(f"{function.__module__}.{function.__qualname__}")
    return compiled


@typeof_impl.register(_Kernel)
def _type_within_kernels(called: _Kernel, context: Any) -> Any:
    return typeof_impl(called.for_kernels, context)


def kernel(function: Function) -> Function:
    """Compile once, keep the result on disk, and let other threads run meanwhile.

    Thread pools are used instead of `parallel=True`, which can abort a threaded host.
    """
    # Left unsaid, `_nrt` would be that of whichever kernel calls this one first.
    return cast(Function, _Kernel(function, _nrt=True))


def borrowing_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, so that it need not count references to its arrays.

    The counting would cost more than the work of a small function that takes a tuple of arrays.
    It must return no array, since its caller would release one that was never counted.
    """
    return cast(Function, _Kernel(function, _nrt=False))
