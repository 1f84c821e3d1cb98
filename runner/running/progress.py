"""A bar on a terminal, and an occasional line in a log."""
from __future__ import annotations

import math
import os
import shutil
import time
from typing import Callable, Mapping, TextIO

from ..base.terminal import bar, erase, is_terminal
from ..results.result import Status, tally

_TERMINAL_PERIOD = 0.1
_LOG_PERIOD = 15.0


class Progress:
    def __init__(self, stream: TextIO, total: int, counts: Mapping[Status, int],
                 clock: Callable[[], float] = time.monotonic, seconds: float = math.inf) -> None:
        """With `seconds`, the run ends by the clock, and not by the count."""
        self._seconds = seconds
        self._stream, self._total, self._counts, self._clock = stream, total, counts, clock
        self._terminal = is_terminal(stream)
        self._color = self._terminal and not os.environ.get("NO_COLOR")
        self._done_before = sum(counts.values())
        self._start = self._shown = clock()
        self._drawn = 0

    def tick(self, bad: bool = False) -> None:
        now = self._clock()
        if now - self._shown < (_TERMINAL_PERIOD if self._terminal else _LOG_PERIOD):
            return
        self._shown = now
        done = sum(self._counts.values())
        timed = self._seconds < math.inf
        left = "?"
        if done > self._done_before:
            by_count = (now - self._start) / (done - self._done_before) * (self._total - done)
            seconds = round(max(self._start + self._seconds - now, 0) if timed else by_count)
            left = f"{seconds // 60}:{seconds % 60:02}"
        line = f"{done}{'' if timed else f'/{self._total}'}, {left} left: {tally(self._counts)}"
        if self._terminal:
            self._draw(min((now - self._start) / self._seconds, 1) if timed else done / self._total, line, bad)
        else:
            print(line, file=self._stream, flush=True)

    def _draw(self, part: float, text: str, bad: bool) -> None:
        filled = bar(part)
        line = f"[{filled}] {text}"[:shutil.get_terminal_size().columns - 1].ljust(self._drawn)
        self._drawn = len(line)
        if self._color:
            line = line.replace(filled, f"\x1b[{31 if bad else 32}m{filled}\x1b[0m", 1)
        print(f"\r{line}", end="", file=self._stream, flush=True)

    def clear(self) -> None:
        if self._drawn:
            erase(self._stream, self._drawn)
