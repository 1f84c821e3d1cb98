"""Shows how far a build has come: a bar on a terminal, and a few lines in a log."""
from __future__ import annotations

import re
from typing import TextIO

from .terminal import bar, erase, is_terminal

_STEP = re.compile(rb"\[ *(\d+)(?:/(\d+)|%)\] ")  # Ninja's [3/80] and Make's [ 3%]
_FEWEST_STEPS = 5  # Ninja takes a few to find that nothing has changed
_LOG_LINES = 5


class BuildProgress:
    def __init__(self, stream: TextIO) -> None:
        self._stream, self._terminal = stream, is_terminal(stream)
        self._logged = 0
        self._drawn = 0

    def read(self, line: bytes) -> None:
        step = _STEP.match(line)
        if not step or b"Built target" in line:  # which Make also says when it has nothing to do
            return
        done, total = int(step[1]), int(step[2] or 100)
        if total < _FEWEST_STEPS:
            return
        text = f"Building: {100 * done // total}%"
        if self._terminal:
            text = f"[{bar(done / total)}] {text}"
            self._drawn = len(text)
            print(f"\r{text}", end="", file=self._stream, flush=True)
        elif _LOG_LINES * done // total > self._logged:
            self._logged = _LOG_LINES * done // total
            print(text, file=self._stream, flush=True)

    def clear(self) -> None:
        if self._drawn:
            erase(self._stream, self._drawn)
