"""Reads a model's text files, however they were saved."""

import codecs
from pathlib import Path

from outagelab.errors import InputError, Problem


def read_text(path: Path) -> str:
    """UTF-8, marked UTF-16, or else the Windows code page in which most models are written."""
    if not path.is_file():
        raise InputError(Problem("there is no such file", "Check the path", str(path)))
    try:
        content = path.read_bytes()
    except OSError as error:
        cause = f"the file cannot be read ({error.strerror})"
        raise InputError(Problem(cause, "Check its permissions", str(path))) from error
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    return text.rstrip("\0\x1a").replace("\r\n", "\n").replace("\r", "\n")
