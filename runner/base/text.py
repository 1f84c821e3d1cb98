"""Makes a driver's text safe for terminals, XML, HTML and JSON."""
from __future__ import annotations

import re

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Spells out control characters and what is not Unicode, as in a Python literal."""
    return _UNPRINTABLE.sub(lambda match: ascii(match.group())[1:-1], text)


def from_bytes(data: bytes) -> str:
    return printable(data.decode("utf-8", "backslashreplace"))


def first_line(text: str, longest: int = 300) -> str:
    line = text.partition("\n")[0]
    return line if len(line) <= longest else line[:longest] + "..."


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
