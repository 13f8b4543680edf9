import sys
from contextlib import contextmanager

import pytest

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")


@contextmanager
def files_limited_to(size):
    """A disk that is full once a file has this many bytes."""
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, hard))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, (soft, hard))


def contents(folder):
    """Every file and folder, but for an empty journal, which is harmless."""
    found = {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}
    return {path: data for path, data in found.items() if data or path.suffix != ".wal"}


def assert_refused(run, words):
    assert (run.status, run.out) == (2, ""), run.err
    assert words in run.err
