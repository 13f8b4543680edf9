"""Finds the files inside a path, which may be packed, and tells their format by their content."""

import bz2
import gzip
import lzma
import stat
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from outagelab.errors import InputError, Problem
from outagelab.tables import limits
from outagelab.tables.formats.foreign import (
    foreign_content,
    foreign_package,
    foreign_suffix,
    locked_file,
)

_UNPACKERS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    **{b"BZh%d1AY" % level: bz2.open for level in range(1, 10)},
    b"\xfd7zXZ": lzma.open,
}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, gzip.BadGzipFile)
SAVE_AGAIN = "Save or export the table again, as CSV or xlsx"


class NoTableError(InputError):
    """A file or sheet holds something other than a table, as opposed to a damaged one."""


@dataclass(frozen=True)
class Source:
    """A stream of bytes that can be read any number of times. `path` is set if it is not packed."""

    label: str
    open: Callable[[], AbstractContextManager[Any]]
    path: Path | None = None
    packed_size: int | None = None

    def blocks(self, size: int) -> Iterator[bytes]:
        total = 0
        with _reading(self.label), self.open() as stream:
            while block := stream.read(size):
                total += len(block)
                if self.packed_size is not None:
                    limits.check_unpacked(total, self.packed_size, self.label)
                yield block

    def start(self, size: int) -> bytes:
        with _reading(self.label), self.open() as stream:
            return stream.read(size)

    def whole(self) -> bytes:
        blocks, total = [], 0
        for block in self.blocks(2**24):
            total += len(block)
            limits.check_bytes(total, limits.IN_MEMORY_BYTES, "the size", self.label)
            blocks.append(block)
        return b"".join(blocks)

    def format(self) -> str:
        """One of workbook, parquet and text."""
        start = self.start(512)
        if start.startswith(WORKBOOK_MARKS):
            return "workbook"
        if start.startswith(b"PAR1\x15"):
            return "parquet"
        if foreign := foreign_content(start) or foreign_suffix(self.label):
            raise not_a_table(self.label, *foreign)
        return "text"


def not_a_table(label: str, what: str, remedy: str = "") -> NoTableError:
    return NoTableError(Problem(f"this is {what}, not a table", remedy or SAVE_AGAIN, label))


def plain_source(path: Path, label: str, if_empty: str) -> tuple[Source, int]:
    """The file as it is, and its size. `if_empty` is the remedy for an empty one."""
    with _reading(label):
        status = path.stat()
    if stat.S_ISDIR(status.st_mode):
        raise InputError(Problem("this is a folder", "Name a file inside it", label))
    if not stat.S_ISREG(status.st_mode):
        raise InputError(Problem("this is a pipe or a device", "Save it as a file first", label))
    if not status.st_size:
        raise InputError(Problem("the file is empty", if_empty, label))
    if locked := locked_file(path.name, status.st_size):
        cause = "this is the lock file that a spreadsheet keeps beside an open file"
        raise InputError(Problem(cause, f"Leave it out, and give {locked!r} itself", label))
    limits.check_bytes(status.st_size, limits.FILE_BYTES, "the size of the file", label)
    return Source(label, lambda: path.open("rb"), path), status.st_size


def find_sources(path: Path, label: str) -> list[Source]:
    """The file itself, its content if it is compressed, or the files of a zip archive."""
    plain, size = plain_source(path, label, SAVE_AGAIN)
    start = plain.start(10)
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        with _reading(label):
            return _archived(path, label, size) or [plain]
    if unpack := next((way for mark, way in _UNPACKERS.items() if start.startswith(mark)), None):
        return [Source(label, lambda: unpack(path), packed_size=size)]
    return [plain]


def _archived(path: Path, label: str, size: int) -> list[Source]:
    """The files of a zip archive, or none if it is a workbook or another document."""
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
    names = {member.filename for member in members}
    if _WORKBOOK_PARTS & names or foreign_package(names):
        return []
    files = [member for member in members if _is_users_file(member)]
    if len(files) > limits.ARCHIVE_FILES:
        raise limits.too_large("the number of files", f"{limits.ARCHIVE_FILES:,}", label)
    limits.check_unpacked(sum(member.file_size for member in files), size, label)
    if any(member.flag_bits & 1 for member in files):
        raise InputError(Problem("the archive needs a password", "Unpack it first", label))
    if not files:
        raise InputError(Problem("the archive holds no file", SAVE_AGAIN, label))
    return [_member(path, member, f"{label}, {member.filename}") for member in files]


def _is_users_file(member: zipfile.ZipInfo) -> bool:
    parts = PurePosixPath(member.filename).parts
    return not member.is_dir() and "__MACOSX" not in parts and not parts[-1].startswith((".", "~$"))


def _member(path: Path, member: zipfile.ZipInfo, label: str) -> Source:
    @contextmanager
    def open_member() -> Iterator[Any]:
        with zipfile.ZipFile(path) as archive, archive.open(member) as stream:
            yield gzip.open(stream) if member.filename.endswith(".gz") else stream  # noqa: SIM115

    return Source(label, open_member, packed_size=member.compress_size)


@contextmanager
def _reading(label: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        cause = "the file is damaged or cut short"
        raise InputError(Problem(cause, "Copy or download it again", label)) from error
    except NotImplementedError as error:
        cause = "the archive is packed in a way that cannot be read"
        raise InputError(Problem(cause, "Unpack it first", label)) from error
    except (FileNotFoundError, NotADirectoryError) as error:
        raise InputError(Problem("there is no such file", "Check the path", label)) from error
    except OSError as error:
        cause = f"the file cannot be read: {error.strerror or error}"
        is_barred = isinstance(error, PermissionError)  # on Windows, also while it is open
        remedy = (
            "Close it in other programs, and check that you may read it"
            if is_barred
            else "Check the path and the disk"
        )
        raise InputError(Problem(cause, remedy, label)) from error
