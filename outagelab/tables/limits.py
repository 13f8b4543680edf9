"""The largest input that is read. Each limit lies well above real use."""

from outagelab.errors import InputError, Problem

FILE_BYTES = 16 * 10**9
UNPACKED_BYTES = 16 * 10**9
IN_MEMORY_BYTES = 2 * 10**9
"""For what cannot be read piece by piece: a workbook, unpacked, and Parquet inside an archive."""

JSON_BYTES = 500 * 10**6
PACKING_RATIO = 250
PACKING_RATIO_FROM_BYTES = 100 * 10**6
ARCHIVE_FILES = 1000
COLUMNS = 2000
SHEET_CELLS = 100 * 10**6
CELL_CHARACTERS = 100_000
LINE_BYTES = 10 * 10**6


def too_large(what: str, limit: str, file: str, row: int | None = None) -> InputError:
    remedy = "Check that this is the right file; if it is, export it in smaller parts"
    return InputError(Problem(f"{what} is over the limit of {limit}", remedy, file, row))


def check_bytes(size: int, limit: int, what: str, file: str) -> None:
    if size > limit:
        raise too_large(what, f"{limit / 10**6:,g} MB", file)


def check_unpacked(size: int, packed_size: int, file: str) -> None:
    check_bytes(size, UNPACKED_BYTES, "the unpacked size", file)
    if size > max(PACKING_RATIO_FROM_BYTES, PACKING_RATIO * packed_size):
        raise too_large("the unpacked size", f"{PACKING_RATIO} times the packed size", file)


def check_columns(count: int, file: str) -> None:
    if count > COLUMNS:
        raise too_large(f"the number of columns, {count:,},", f"{COLUMNS:,}", file)


def cell_too_long(file: str, row: int | None) -> InputError:
    return too_large("the length of a cell", f"{CELL_CHARACTERS:,} characters", file, row)
