"""One long-lived interop-tests process, which runs the cases that it is sent."""
from __future__ import annotations

import contextlib
import json
import os
import selectors
import signal
import subprocess
import sys
import time
from typing import Any, Sequence

from .last_words import ASK_FOR_BACKTRACE, Log, without_own_probes
from ..base.text import from_bytes

_OUTPUT_KEPT = 8192  # of each end of what one case prints
_READ_SIZE = 1 << 16
_MOST_READS = 32  # at a time, so that a flood cannot hold up the other workers
_EXIT_GRACE_SECONDS = 10
_BACKTRACE_SECONDS = 2
_STEP_BYTES = 1 << 16
_TRACE_BYTES = 1 << 24


class _Output:
    """The start and the end of a stream of any length."""

    def __init__(self) -> None:
        self._kept = bytearray()
        self._dropped = 0

    def add(self, data: bytes) -> None:
        self._kept += data
        excess = len(self._kept) - 2 * _OUTPUT_KEPT
        if excess > 0:
            del self._kept[_OUTPUT_KEPT:_OUTPUT_KEPT + excess]
            self._dropped += excess

    def text(self) -> str:
        gap = f"\n... {self._dropped} bytes left out ...\n".encode() if self._dropped else b""
        return without_own_probes(from_bytes(bytes(self._kept[:_OUTPUT_KEPT] + gap + self._kept[_OUTPUT_KEPT:])))


class Worker:
    """Reports travel on a pipe of their own, so nothing that a driver prints can imitate one."""

    def __init__(self, command: Sequence[str], selector: selectors.BaseSelector, wrapper: Sequence[str] = ()) -> None:
        """What a wrapper prints is shown, and on a terminal the user can talk to it."""
        self._selector = selector
        self._output = _Output()
        self._partial = b""
        self._wrapped, self._on_terminal = bool(wrapper), bool(wrapper) and sys.stdin.isatty()
        self.reports: list[dict[str, Any]] = []
        self.garbled = False
        self.closed = False  # its end of the report pipe
        self.last_steps: list[str] = []  # once it is killed
        self._last_calls: list[str] | None = None  # likewise
        self._logs = {"steps": Log(), **({"calls": Log()} if "--trace" in command else {})}
        self._reports_fd, their_reports = os.pipe()
        self._output_fd, their_output = os.pipe()
        their_requests, requests_fd = os.pipe()
        self._requests = open(requests_fd, "wb", buffering=0)
        output = None if self._on_terminal else their_output
        try:
            # In its own session, a worker does not get the terminal's Ctrl-C and count as a crash.
            self._process = subprocess.Popen(
                [*wrapper, *command, *([f"--requests={their_requests}"] if wrapper else []),
                 "--worker", str(their_reports)],
                stdin=their_requests if not wrapper else None if self._on_terminal else subprocess.DEVNULL,
                stdout=output, stderr=output, start_new_session=not self._on_terminal,
                pass_fds=[their_reports, *([their_requests] if wrapper else []),
                          *(log.fd for log in self._logs.values())])
        finally:
            for fd in (their_reports, their_output, their_requests):
                os.close(fd)
        for fd, reader in ((self._reports_fd, self._read_reports), (self._output_fd, self._read_output)):
            os.set_blocking(fd, False)
            selector.register(fd, selectors.EVENT_READ, reader)

    @property
    def pid(self) -> int:
        return self._process.pid

    def send(self, request: dict[str, Any]) -> None:
        for log in self._logs.values():
            log.clear()
        with contextlib.suppress(BrokenPipeError):  # its death shows on the report pipe
            self._requests.write(
                json.dumps({**request, **{name: log.fd for name, log in self._logs.items()}}).encode() + b"\n")

    def calls(self) -> list[str]:
        """The trace of its last case."""
        if self._last_calls is not None:
            return self._last_calls
        return self._logs["calls"].last_lines(_TRACE_BYTES) if "calls" in self._logs else []

    def take_output(self) -> str:
        self._read_output()
        output, self._output = self._output, _Output()
        return output.text()

    def has_exited(self) -> bool:
        """Does not reap it, so that its process group stays ours to kill."""
        return os.waitid(os.P_PID, self._process.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT) is not None

    def ask_to_exit(self) -> None:
        self._requests.close()

    def ask_for_backtrace(self) -> None:
        """Of a worker that hangs, and which ends with it."""
        if self._wrapped:  # the process is the wrapper's, which may not know the signal
            return
        os.kill(self._process.pid, ASK_FOR_BACKTRACE)
        deadline = time.monotonic() + _BACKTRACE_SECONDS
        while not self.has_exited() and time.monotonic() < deadline:
            self._read_output()
            time.sleep(0.002)

    def kill(self) -> tuple[int | None, str]:
        """Ends it with its children. Returns its exit status and its last output."""
        # A process closes its pipes a moment before it has a status, which we must not replace.
        deadline = time.monotonic() + _EXIT_GRACE_SECONDS
        while self.closed and not self.has_exited() and time.monotonic() < deadline:
            time.sleep(0.002)
        with contextlib.suppress(ProcessLookupError):
            (os.kill if self._on_terminal else os.killpg)(self._process.pid, signal.SIGKILL)
        with contextlib.suppress(subprocess.TimeoutExpired):  # stuck in a kernel driver
            self._process.wait(_EXIT_GRACE_SECONDS)
        output = self.take_output()
        self.last_steps, self._last_calls = self._logs["steps"].last_lines(_STEP_BYTES), self.calls()
        for log in self._logs.values():
            log.close()
        self.ask_to_exit()
        for fd in (self._reports_fd, self._output_fd):
            self._stop_watching(fd)
            os.close(fd)
        return self._process.returncode, output

    def _stop_watching(self, fd: int) -> None:
        with contextlib.suppress(KeyError):
            self._selector.unregister(fd)

    def _read_output(self) -> None:
        with contextlib.suppress(BlockingIOError):
            for _ in range(_MOST_READS):
                data = os.read(self._output_fd, _READ_SIZE)
                if not data:
                    self._stop_watching(self._output_fd)
                    return
                self._output.add(data)
                if self._wrapped:
                    os.write(sys.stderr.fileno(), data)

    def _read_reports(self) -> None:
        data = os.read(self._reports_fd, _READ_SIZE)
        if not data:
            self.closed = True
            self._stop_watching(self._reports_fd)
        *lines, self._partial = (self._partial + data).split(b"\n")
        for line in lines:
            try:
                self.reports.append(dict(json.loads(line)))
            except (ValueError, TypeError):
                self.garbled = True


def describe_exit(status: int | None) -> str:
    if status is None:
        return "could not be killed"
    if status >= 0:
        return f"exited with status {status}"
    try:
        return f"was killed by {signal.Signals(-status).name}"
    except ValueError:
        return f"was killed by signal {-status}"
