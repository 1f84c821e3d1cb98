"""Takes each attempt from the workers, has it judged and repeated, and writes the result down."""
from __future__ import annotations

import contextlib
import signal
import sys
from typing import Any, Iterator

from ..choosing.catalog import Catalog
from ..judging import rerun
from ..judging.judge import Judge
from ..results.journal import Journal
from ..results.output_folder import MOST_PICTURED_CASES, OutputFolder
from ..results.result import Result, Status
from ..running.progress import Progress
from ..running.scripts import ScriptWriter, wants_script

_MOST_TRACES = 200
_CALLS_KEPT = 30
# The worker marks the start of cleaning up, and takes that back if the case goes on.
_FAILED, _RECOVERED = "# failed", "# recovered"


def _calls_to_failure(calls: list[str]) -> list[str]:
    marks = [(place, line) for place, line in enumerate(calls) if line in (_FAILED, _RECOVERED)]
    end = marks[-1][0] if marks and marks[-1][1] == _FAILED else len(calls)
    return calls[max(0, end - _CALLS_KEPT):end]


class Recorder:
    def __init__(self, folder: OutputFolder, journal: Journal, judge: Judge, progress: Progress, max_fails: int,
                 common: dict[str, Any], catalog: Catalog) -> None:
        """`common` is a part of every request."""
        self._folder, self._journal, self._judge, self._progress = folder, journal, judge, progress
        self._fails_left = max_fails or sys.maxsize
        self._attempts: dict[str, list[rerun.Attempt]] = {}
        self._common, self._parameters, self._scripts = common, catalog.parameters(), catalog.scripts()
        self._sequences: list[Result] = []  # that failed, and wait for their scripts
        self._traces_left = {True: _MOST_TRACES, False: _MOST_TRACES}  # passes must not use up the room of failures
        self.stop_reason = ""
        self._interrupted = False

    def _may_picture(self) -> bool:
        return self._journal.pictured + sum(bool(each.pictures) for each in self._sequences) < MOST_PICTURED_CASES

    def request(self, name: str) -> dict[str, Any]:
        pictures = self._may_picture() and name not in self._attempts and not self._judge.expected(name)
        return {**self._common, "case": name, "pictures": pictures}

    def spoils_worker(self, result: Result) -> bool:
        return result.status is not Status.SKIP and self._judge.may_damage_worker(result.name)

    def finished(self, result: Result, pictures: dict[str, bytes], calls: list[str]) -> bool:
        attempts = self._attempts.setdefault(result.name, [])
        attempts.append(rerun.Attempt(result.status, result, pictures, calls))
        if result.status is not Status.MISSING:
            self._judge.apply(result)
        if rerun.wants_another(attempts):
            return True
        self._record(rerun.conclude(self._attempts.pop(result.name)))
        return False

    def _record(self, attempt: rerun.Attempt) -> None:
        _, result, pictures, calls = attempt
        self._judge.conclude(result)
        result.parameters = self._parameters.get(result.name, {})
        if pictures and self._may_picture():
            result.pictures = [self._folder.add_picture(result.name, kind, pictures[kind])
                               for kind in ("expected", "actual", "difference") if kind in pictures]
        if calls and attempt.outcome.broken and result.record:
            result.record.calls = _calls_to_failure(list(calls))
        if calls and attempt.outcome is not Status.SKIP and self._traces_left[result.unexpected]:
            self._traces_left[result.unexpected] -= 1
            result.trace = self._folder.add_trace(result.name, "\n".join(calls) + "\n")
        if result.status in (Status.PASS, Status.SKIP):
            result.output = ""
        (self._sequences.append if wants_script(result, self._scripts) else self._journal.add)(result)
        self._fails_left -= result.unexpected
        if self._fails_left == 0:
            self.stop_reason = "stopped by --max-fails"

    def record_sequences(self, writer: ScriptWriter) -> None:
        """Last, so that shrinking holds up no case."""
        if self._sequences:
            print(f"Shrinking {len(self._sequences)} failing sequences", flush=True)
        with contextlib.closing(writer):
            # The named cases already say what failed, and each try that crashes costs a new worker.
            for result in sorted(self._sequences, key=lambda each: ("operation" in each.parameters,
                                                                    each.status is not Status.FAIL)):
                writer.add_script(result, lambda: not self._interrupted)
                self._journal.add(result)

    def keep_going(self) -> bool:
        self._progress.tick(self._journal.unexpected > 0)
        return not self.stop_reason

    @contextlib.contextmanager
    def stopping_on_signals(self) -> Iterator[None]:
        def stop(number: int, _frame: object) -> None:
            self.stop_reason = f"interrupted by {signal.Signals(number).name}"
            self._interrupted = True

        previous = {number: signal.signal(number, stop) for number in (signal.SIGINT, signal.SIGTERM)}
        try:
            yield
        finally:
            for number, handler in previous.items():
                signal.signal(number, handler)
