"""Gives each failing sequence its script: shrunk, shown in its message, and saved."""
from __future__ import annotations

import selectors
import textwrap
import time
from typing import Any, Callable, Container, Sequence

from ..results.output_folder import OutputFolder
from ..results.record import Record
from ..results.result import Result, Status
from .shrink import Shrinker
from ..base.text import printable
from .worker import Worker

_SECONDS_FOR_ONE = 20.0
_START_LIMIT = 30.0
_LINES_SHOWN = 24


class _NoWorker(Exception):
    pass


def wants_script(result: Result, scripts: Container[str]) -> bool:
    return result.name in scripts and result.status in (Status.FAIL, Status.CRASH, Status.TIMEOUT)


def _symptom(report: dict[str, Any]) -> tuple[object, ...]:
    """Stays the same while steps go. Wrong data is one symptom, whoever finds it."""
    record = Record.from_json(report.get("record", {"kind": ""}))
    return report.get("verdict"), record.call or record.wording, record.kind != "wrong_data" and record.came


class _Tester:
    """One worker at a time, which is asked one thing at a time."""

    def __init__(self, command: Sequence[str], timeout: float) -> None:
        self._command, self._timeout = command, timeout
        self._selector = selectors.DefaultSelector()
        self._worker: Worker | None = None

    def stop(self) -> None:
        if self._worker:
            self._worker.kill()
            self._worker = None

    def close(self) -> None:
        self.stop()
        self._selector.close()

    def _answer(self, seconds: float) -> dict[str, Any]:
        assert self._worker
        deadline = time.monotonic() + seconds
        while not self._worker.reports and not self._worker.closed and time.monotonic() < deadline:
            for key, _ in self._selector.select(0.1):
                key.data()
        if self._worker.reports:
            return self._worker.reports.pop()
        verdict = "crash" if self._worker.closed else "timeout"
        self.stop()
        return {"verdict": verdict}

    def ask(self, request: dict[str, Any]) -> dict[str, Any]:
        if not self._worker:
            self._worker = Worker(self._command, self._selector)
            if "drivers" not in self._answer(max(self._timeout, _START_LIMIT)):
                raise _NoWorker
        self._worker.send(request)
        report = self._answer(self._timeout)
        if report.get("spent"):
            self.stop()
        return report

    def text(self, request: dict[str, Any]) -> str:
        report = self.ask(request)
        if "script" not in report:
            raise _NoWorker
        return printable(report["script"])

    def run(self, script: str) -> dict[str, Any]:
        return self.ask({"script": script})


class ScriptWriter:
    def __init__(self, command: Sequence[str], timeout: float, seconds: float, folder: OutputFolder,
                 request: dict[str, Any]) -> None:
        """`request` holds what every request for a case has beside its name."""
        self._library = _Tester(command, timeout)  # runs nothing, and so outlives the other's crashes
        self._tester = _Tester(command, timeout)
        self._deadline = time.monotonic() + seconds
        self._folder, self._request = folder, request

    def close(self) -> None:
        self._library.close()
        self._tester.close()

    def _shrink(self, script: str, keep_going: Callable[[], bool]) -> tuple[str, bool, str]:
        """The script, whether it is shrunk, and what there is to say of it."""
        seconds = min(_SECONDS_FOR_ONE, self._deadline - time.monotonic())
        if seconds <= 0 or not keep_going():
            return script, False, "not shrunk, for lack of time"
        self._tester.stop()
        first = self._tester.run(script)
        if first["verdict"] in ("pass", "warn", "skip"):
            return script, False, "not shrunk, since it fails only after other cases"

        def fails(text: str) -> bool:
            return keep_going() and _symptom(self._tester.run(text)) == _symptom(first)

        shrinker = Shrinker(lambda text: self._tester.text({"repair": text}), fails, seconds)
        short, finished = shrinker.shrink(script)
        self._tester.stop()  # the tries may have left something behind
        if not fails(short):
            return script, False, "not shrunk, since shorter ones fail only after others"
        steps = len(script.splitlines()) - 1
        return short, True, f"shrunk from {steps} steps" + ("" if finished else ", until the time was up")

    def add_script(self, result: Result, keep_going: Callable[[], bool]) -> None:
        try:
            whole = self._library.text({**self._request, "case": result.name, "show": True})
            script, shrunk, remark = self._shrink(whole, keep_going)
        except _NoWorker:
            self._library.stop()
            self._tester.stop()
            return
        result.script = self._folder.add_script(result.name, script)
        result.record = result.facts()
        result.record.script, result.record.shrunk = script, shrunk
        lines = script.splitlines()
        shown = "\n".join(lines if len(lines) <= _LINES_SHOWN else [*lines[:_LINES_SHOWN - 1], "..."])
        result.message += f"\nScript ({remark}; --replay {self._folder.path / result.script}):\n"
        result.message += textwrap.indent(shown, "  ")
