"""How far a case had come when its worker died, and where in the code. See harness/last_words.h."""
from __future__ import annotations

import contextlib
import json
import os
import re
import signal
import tempfile

from ..base.text import first_line, from_bytes
from ..results.record import Frame, Record

ASK_FOR_BACKTRACE = signal.SIGUSR2
_STEPS_KEPT = 16
_OWN_FRAMES_KEPT = 4  # further out, every case has the same
_BACKTRACE = re.compile(r"\n?^-- backtrace --\n((?:.*\[0x\w+\]\n)*)(?:-- end of backtrace --$)?", re.MULTILINE)
_FRAME = re.compile(r"^(?:(.*)\(\+(0x\w+)\) ?(\S*))?\[(0x\w+)\]$", re.MULTILINE)
# As C's assert, C++, Rust, glibc's allocator and drivers' own macros say it.
_ASSERTION = re.compile(r"^.*(?:assert.*fail|unreachable|panicked at|terminate called|fatal\b|"
                        r"(?:free|malloc|realloc|munmap_chunk)\w*\(\):|double free|corrupted ).*$",
                        re.MULTILINE | re.IGNORECASE)
# Mesa's debug builds print the refusal with which we learn that a context lacks a query.
_OWN_PROBE = re.compile(r"^Mesa: (?:.* GL_INVALID_ENUM in glGetInternalformativ.*|.*\d+ similar GL_INVALID_ENUM errors)"
                        r"(?:\n|$)", re.MULTILINE)


class Log:
    """A file to which the worker appends lines, and which outlives it."""

    def __init__(self) -> None:
        # Not every build of Python has memory files.
        self._file = (open(os.memfd_create("log"), "r+b", buffering=0) if hasattr(os, "memfd_create")
                      else tempfile.TemporaryFile(buffering=0))
        self.fd = self._file.fileno()

    def clear(self) -> None:
        self._file.truncate(self._file.seek(0))  # the worker shares the position

    def last_lines(self, most_bytes: int) -> list[str]:
        start = max(0, os.fstat(self.fd).st_size - most_bytes)
        lines = from_bytes(os.pread(self.fd, most_bytes, start)).splitlines()
        return ["...", *lines[1:]] if start else lines

    def close(self) -> None:
        self._file.close()


def without_own_probes(output: str) -> str:
    return _OWN_PROBE.sub("", output).strip()


def _add_steps(record: Record, lines: list[str]) -> None:
    steps = []
    for line in lines:
        if line.startswith("{"):
            with contextlib.suppress(ValueError, TypeError):  # the worker died as it wrote this
                now = Record.from_json({"kind": "", **json.loads(line)})
                record.step, record.object, record.steps_taken = now.step, now.object, now.steps_taken
        else:
            steps.append(line)
            record.steps_taken += 1
    record.steps = steps if len(steps) <= _STEPS_KEPT else ["...", *steps[1 - _STEPS_KEPT:]]


def add_last_words(record: Record, steps: list[str], output: str) -> str:
    """Takes a dead worker's log of steps and its output. Returns the output without the backtrace."""
    _add_steps(record, steps)
    # A case's second process may have died before.
    for found in [*_BACKTRACE.finditer(output + "\n")][-1:]:
        record.frames = [Frame(library, offset or address, symbol)
                         for library, offset, symbol, address in _FRAME.findall(found[1])]
        own = [index for index, frame in enumerate(record.frames) if frame.library_name == "interop-tests"]
        if len(own) > _OWN_FRAMES_KEPT:
            del record.frames[own[_OWN_FRAMES_KEPT]:]
        output = (output[:found.start()] + output[found.end():]).strip()
    for assertion in _ASSERTION.findall(output)[-1:] if record.kind == "crash" else ():
        record.assertion = first_line(assertion.removeprefix("interop-tests: ").strip())
    return output
