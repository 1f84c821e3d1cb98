"""Reads a list as editors and spreadsheets save it."""
from __future__ import annotations

import codecs
import re
from pathlib import Path

from .errors import CannotRun

LARGEST_FILE = 32 << 20

_MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
          (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if b"\0" in data[:2]:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8"


def read_lines(path: Path) -> list[tuple[int, str]]:
    """The lines with their numbers, without line ends and byte-order marks."""
    try:
        with open(path, "rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise CannotRun(f"{path}: {error.strerror}") from error
    if len(data) > LARGEST_FILE:
        raise CannotRun(f"{path}: larger than the limit of {LARGEST_FILE >> 20} MiB")
    # Names and statuses are ASCII, so a legacy code page can only affect comments.
    text = data.decode(_encoding(data), "replace").replace("\ufeff", "").rstrip("\x1a")
    lines = list(enumerate(re.split(r"\r*\n|\r", text), start=1))
    for number, line in lines:
        if "\0" in line:
            raise CannotRun(f"{path}:{number}: this is not a text file")
    return lines
