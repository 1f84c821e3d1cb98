"""Keeps workers busy, and replaces those that crash or hang."""
from __future__ import annotations

import itertools
import math
import selectors
import time
from collections import deque
from dataclasses import dataclass, field
from typing import Any, Protocol, Sequence

from ..base.errors import CannotRun
from .last_words import add_last_words
from ..results.result import Result, Status
from ..base.text import printable
from ..results.record import Record
from .symbols import Symboliser
from .worker import Worker, describe_exit

_VERDICTS = {"pass": Status.PASS, "warn": Status.WARN, "skip": Status.SKIP, "fail": Status.FAIL,
             "lost": Status.CRASH}
_LONGEST_BATCH = 64
_MOST_FAILED_STARTS = 3
_SHORTEST_START_LIMIT = 30.0  # a tight --timeout is meant for cases, not for loading drivers
_EXIT_LIMIT = 10.0
_TICK = 0.1


class Client(Protocol):
    def request(self, name: str) -> dict[str, Any]:
        """What the worker is sent for the case."""

    def spoils_worker(self, result: Result) -> bool:
        """Whether the next case could be charged with what this one did."""

    def finished(self, result: Result, pictures: dict[str, bytes], calls: list[str]) -> bool:
        """Returns whether to run the case once more."""

    def keep_going(self) -> bool:
        """Called at least ten times a second."""


@dataclass
class _Slot:
    worker: Worker | None = None
    ready: bool = False
    batch: deque[str] = field(default_factory=deque)  # its first case is running, if `busy`
    busy: bool = False
    since: float = 0.0
    failed_starts: int = 0
    executed: int = 0  # by this worker, without the skips
    provisional: dict[str, Any] = field(default_factory=dict)  # the case's report from before its control run


def _batches(names: Sequence[str], jobs: int) -> deque[list[str]]:
    """Neighbours of one group and format share shaders, so one worker takes them together."""
    longest = max(1, min(_LONGEST_BATCH, len(names) // (4 * jobs)))
    batches: deque[list[str]] = deque()
    for _, run in itertools.groupby(names, key=lambda name: name.partition("/")[0]):
        members = list(run)
        batches.extend(members[i:i + longest] for i in range(0, len(members), longest))
    return batches


class Pool:
    def __init__(self, command: Sequence[str], jobs: int, timeout: float, lifespan: float = math.inf,
                 wrapper: Sequence[str] = ()) -> None:
        """A worker is replaced once it has executed `lifespan` cases."""
        self._lifespan = lifespan
        self._command, self._wrapper = command, wrapper
        self._symboliser = Symboliser()
        self._timeout = timeout
        self._selector = selectors.DefaultSelector()
        self._slots = [_Slot() for _ in range(jobs)]
        self._queue: deque[list[str]] = deque()
        self._greeting: dict[str, Any] = {}
        self._start_error = ""
        self.bad_exits: list[Record] = []  # of workers before their first case, or after their last

    def __enter__(self) -> Pool:
        return self

    def __exit__(self, *_: object) -> None:
        for slot in self._slots:
            self._discard(slot)
        self._selector.close()

    def start(self) -> dict[str, Any]:
        """Starts the workers, and returns what the first says about the drivers."""
        for slot in self._slots:
            self._launch(slot)
        while not self._greeting:
            starting = [slot for slot in self._slots if slot.worker]
            if not starting:
                raise CannotRun(self._start_error)
            self._wait()
            for slot in starting:
                self._watch_start(slot)
        return self._greeting

    def run(self, names: Sequence[str], client: Client, seconds: float = math.inf) -> None:
        """After `seconds`, no further case starts."""
        self._queue = _batches(names, len(self._slots))
        deadline = time.monotonic() + seconds
        while client.keep_going():
            if time.monotonic() > deadline:
                self._queue.clear()
            for slot in self._slots:
                self._feed(slot, client)
            if not any(slot.batch for slot in self._slots):
                break
            self._wait()
            for slot in self._slots:
                if not slot.ready:
                    self._watch_start(slot)
                elif slot.busy and client.keep_going():
                    self._watch_case(slot, client)
        else:
            return
        for name in itertools.chain.from_iterable(self._queue):
            client.finished(Result(name, Status.MISSING, message=self._start_error,
                                   record=Record("not_run", "no worker could be started")), {}, [])
        self._let_exit()

    def _wait(self) -> None:
        for key, _ in self._selector.select(_TICK):
            key.data()

    def _launch(self, slot: _Slot) -> None:
        slot.worker = Worker(self._command, self._selector, self._wrapper)
        slot.since, slot.executed = time.monotonic(), 0

    def _discard(self, slot: _Slot) -> tuple[int | None, str]:
        worker, slot.worker, slot.ready, slot.busy = slot.worker, None, False, False
        return worker.kill() if worker else (0, "")

    def _feed(self, slot: _Slot, client: Client) -> None:
        if slot.failed_starts >= _MOST_FAILED_STARTS:
            return
        if not slot.batch and self._queue:
            slot.batch.extend(self._queue.popleft())
        if slot.batch and not slot.worker:
            self._launch(slot)
        if slot.batch and slot.worker and slot.ready and not slot.busy:
            slot.provisional = {}
            slot.busy, slot.since = True, time.monotonic()
            slot.worker.send({**client.request(slot.batch[0]), "provisional": True})

    def _is_dead(self, slot: _Slot) -> bool:
        """A child of the worker may hold its pipe open, so a quiet worker is asked for as well."""
        assert slot.worker
        return slot.worker.closed or slot.worker.garbled or (
            time.monotonic() - slot.since > 1 and slot.worker.has_exited() and not self._selector.select(0))

    def _watch_start(self, slot: _Slot) -> None:
        if not slot.worker:
            return
        limit = max(self._timeout, _SHORTEST_START_LIMIT)
        late = time.monotonic() - slot.since > limit
        if slot.worker.reports:
            self._greeting = slot.worker.reports.pop()
            slot.worker.take_output()
            slot.ready, slot.failed_starts = True, 0
        elif late or self._is_dead(slot):
            status, output = self._discard(slot)
            fate = f"did not start within {limit:g} s" if late else f"{describe_exit(status)} as it started"
            self._start_error = output if status == 1 and output else f"the worker {fate}\n{output}".strip()
            if not late and status is not None and status < 0:
                self.bad_exits.append(Record("crash", "the worker {} as it started", [describe_exit(status)],
                                             came=describe_exit(status), details=[output]))
            slot.failed_starts += 1
            if slot.failed_starts >= _MOST_FAILED_STARTS:
                self._queue.appendleft(list(slot.batch))
                slot.batch.clear()

    def _death(self, slot: _Slot, hung: bool) -> tuple[Record, str]:
        """Ends the slot's worker. Returns what happened to it, and its other output."""
        worker = slot.worker
        assert worker
        if hung:
            worker.ask_for_backtrace()
        status, output = self._discard(slot)
        fate = "sent a damaged report" if worker.garbled else describe_exit(status)
        record = (Record("hang", "no result within {} s", [f"{self._timeout:g}"]) if hung
                  else Record("crash", "the worker {}", [fate], came=fate.removeprefix("was killed by ")))
        output = add_last_words(record, worker.last_steps, output)
        record.frames = self._symboliser.name(record.frames)
        return record, output

    def _watch_case(self, slot: _Slot, client: Client) -> None:
        worker = slot.worker
        assert worker
        result = Result(slot.batch[0], Status.CRASH, time.monotonic() - slot.since)
        report: dict[str, Any] = {}
        while worker.reports and not report:
            report = worker.reports.pop(0) or {"verdict": ""}
            if "provisional" in report:
                slot.provisional, report = report["provisional"], {}
        if report:
            result.output = worker.take_output()
        elif (dead := self._is_dead(slot)) or result.seconds > self._timeout:
            death, result.output = self._death(slot, hung=not dead)
            result.status = Status.CRASH if dead else Status.TIMEOUT
            result.record, result.message = death, death.death_message()
            if report := slot.provisional:  # a case is not charged with its control's end
                control = f"no answer, since {death.sentence}"
                report["message"] += f"\nControl: {control}"
                report.get("record", {})["control_detail"] = control
        else:
            return
        if report:
            result.status = _VERDICTS.get(report.get("verdict", ""), Status.CRASH)
            result.message = printable(report.get("message", ""))
            result.record = Record.from_json(report["record"]) if "record" in report else None
            slot.executed += result.status is not Status.SKIP
            if (result.status is Status.CRASH or report.get("spent") or client.spoils_worker(result)
                    or slot.executed >= self._lifespan):
                self._discard(slot)
        pictures = {kind: bytes.fromhex(data) for kind, data in report.get("pictures", {}).items()}
        slot.busy = False
        if not client.finished(result, pictures, worker.calls()):
            slot.batch.popleft()

    def _let_exit(self) -> None:
        """Lets the drivers shut down, which saves their shader caches and may show a fault."""
        workers = [slot.worker for slot in self._slots if slot.worker and slot.ready]
        for worker in workers:
            worker.ask_to_exit()
        deadline = time.monotonic() + (self._timeout if self._wrapper else _EXIT_LIMIT)
        while not all(worker.closed for worker in workers) and time.monotonic() < deadline:
            self._wait()
        for slot in self._slots:
            if slot.worker and slot.ready:
                record, output = self._death(slot, hung=False)
                if record.came != describe_exit(0):
                    record.wording += " after its last case"
                    record.step, record.steps, record.details = "", [], [output]
                    self.bad_exits.append(record)
            self._discard(slot)
