"""Keeps compiled kernels on disk, in place of numba's own cache.

That one notices a change to a kernel's file but not to the kernels that it calls, so an upgrade
could run old code. It also raises on a full disk, on a damaged file and where no folder can be
written, and two processes can cross the entries of its index. Here each compiled form is one file
with a checksum, named after all that it depends on, and whatever goes wrong only costs a compile.
"""

import hashlib
import logging
import os
import pickle
import shutil
import sys
import uuid
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps
from numba.misc.appdirs import user_cache_dir

_CONFIG: Any = numba.config
_PACKAGE = Path(__file__).resolve().parents[1]
KERNEL_SOURCES = ("jit/*.py", "units.py", "faults/**/*.py", "engines/**/*.py")
"""Every kernel, and every constant that one reads, is in these files."""


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]


def _digest_of_sources() -> str:
    files = sorted(file for pattern in KERNEL_SOURCES for file in _PACKAGE.glob(pattern))
    return _digest(b"\0".join(file.read_bytes() for file in files))


_SOURCES = _digest_of_sources()


class KernelCache(NullCache):
    """The compiled forms of one function. numba's dispatcher calls the two methods."""

    def __init__(self, name: str) -> None:
        self._name = name

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        for folder in _folders():
            with suppress(Exception):
                file = folder / self._file_name(sig, target_context.codegen())
                checksum, _, content = file.read_bytes().partition(b"\n")
                if checksum.decode() == _digest(content):
                    return CompileResult._rebuild(target_context, *pickle.loads(content))
        _say_once("Compiling the engines for this machine. This happens once.")
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        for folder in _folders():
            with suppress(Exception):
                content = dumps(cres._reduce())
                _drop_other_versions(folder)
                file = folder / self._file_name(sig, cres.codegen)
                _write(file, f"{_digest(content)}\n".encode() + content)
                return
        _say_once(
            "The compiled engines cannot be saved, so the next run will compile them again. "
            "Free some disk space, or set NUMBA_CACHE_DIR to a folder that you can write to."
        )

    def _file_name(self, signature: Any, codegen: Any) -> str:
        versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
        key = self._name, str(signature), versions, codegen.magic_tuple(), _CONFIG.BOUNDSCHECK
        return _digest(repr(key).encode())


def _folders() -> list[Path]:
    """Where to look, and in this order where to write. Each installation has its own."""
    own = f"outagelab-{_digest(os.fsencode(_PACKAGE))}"
    if _CONFIG.CACHE_DIR:
        return [Path(_CONFIG.CACHE_DIR, own, _SOURCES)]
    return [_PACKAGE / "__pycache__/kernels" / _SOURCES, Path(user_cache_dir(), own, _SOURCES)]


def _write(file: Path, content: bytes) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    partial = file.with_suffix(f".{uuid.uuid4().hex[:8]}")
    try:
        partial.write_bytes(content)
        partial.replace(file)
    finally:
        partial.unlink(missing_ok=True)


@cache
def _drop_other_versions(folder: Path) -> None:
    for other in folder.parent.glob("*"):
        if other != folder:
            shutil.rmtree(other, ignore_errors=True)


@cache
def _say_once(message: str) -> None:
    logging.getLogger("outagelab").warning(message)
