"""How far a case had come when its worker died, and where in the code. See harness/last_words.h."""
from __future__ import annotations

import os
import re
import signal
import tempfile

from .text import from_bytes

ASK_FOR_BACKTRACE = signal.SIGUSR2
_STEPS_KEPT = 16
_OWN_FRAMES_KEPT = 4  # further out, every case has the same
_BYTES_READ = 8192
_BACKTRACE = re.compile(r"\n?^-- backtrace --\n((?:.*\[0x\w+\]\n)*)(?:-- end of backtrace --$)?", re.MULTILINE)
# A process that ends in these was sent there by their caller.
_RUNTIME = re.compile(r"(libc|libm|libpthread|libstdc\+\+|libc\+\+(abi)?|libgcc_s|ld-linux[\w-]*|linux-vdso)\.so")
_NO_LIBRARY = "code outside any library"


class StepFile:
    """The worker appends a line for each step. The file outlives it."""

    def __init__(self) -> None:
        # Not every build of Python has memory files.
        self._file = (open(os.memfd_create("steps"), "r+b", buffering=0) if hasattr(os, "memfd_create")
                      else tempfile.TemporaryFile(buffering=0))
        self.fd = self._file.fileno()

    def clear(self) -> None:
        self._file.truncate(self._file.seek(0))  # the worker shares the position

    def close(self) -> list[str]:
        """Returns the last steps."""
        with self._file:
            self._file.seek(max(0, self._file.seek(0, os.SEEK_END) - _BYTES_READ))
            steps = from_bytes(self._file.read(_BYTES_READ)).splitlines()
        return steps if len(steps) <= _STEPS_KEPT else ["...", *steps[1 - _STEPS_KEPT:]]


def _library(frame: str) -> str:
    return _NO_LIBRARY if frame.startswith("[") else frame.rpartition("(")[0].rpartition("/")[2]


def blamed_frame(frames: list[str]) -> str:
    """The innermost one that is not the language's runtime."""
    return next((frame for frame in frames if not _RUNTIME.match(_library(frame))), frames[0])


def explain_death(steps: list[str], output: str) -> tuple[list[str], str]:
    """Takes the backtrace out of a dead worker's output. Returns lines for the message, and the other output."""
    lines = [f"Steps: {'; '.join(steps)}"] if steps else []
    # A case's second process may have died before.
    found = [*_BACKTRACE.finditer(output + "\n")][-1:]
    if found and found[0][1]:
        # An address in a library differs from run to run; the offset before it does not.
        frames = [re.sub(r"(?<=\)) ?\[0x\w+\]$", "", frame) for frame in found[0][1].splitlines()]
        own = [index for index, frame in enumerate(frames) if _library(frame) == "interop-tests"]
        if len(own) > _OWN_FRAMES_KEPT:
            del frames[own[_OWN_FRAMES_KEPT]:]
        inner, blamed = _library(frames[0]), _library(blamed_frame(frames))
        lines += [f"Library: {blamed}" + ("" if inner == blamed else f", which called {inner}"), "Backtrace:",
                  *(f"  {frame}" for frame in frames)]
        output = (output[:found[0].start()] + output[found[0].end():]).strip()
    return lines, output
