"""What a progress bar needs of a terminal."""
from __future__ import annotations

import os
from typing import TextIO

_BAR_WIDTH = 20


def is_terminal(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def bar(part: float) -> str:
    return ("#" * int(_BAR_WIDTH * part)).ljust(_BAR_WIDTH, "-")


def erase(stream: TextIO, width: int) -> None:
    print("\r" + " " * width + "\r", end="", file=stream, flush=True)
