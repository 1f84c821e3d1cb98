"""Turns what a case did into deqp-runner's status, given what was expected."""
from __future__ import annotations

import functools
import re
from dataclasses import dataclass, field, replace
from typing import Any, Iterable

from .baseline import Entry
from .pattern_list import PatternList
from .results import Result, Status

_CASES_AT_ONCE = 256  # a running case is looked up several times


@dataclass
class UserLists:
    """The contents of the user's files. A run stores them, so that it can resume without."""
    baseline: list[Entry] = field(default_factory=list)
    skips: list[str] = field(default_factory=list)
    flakes: list[str] = field(default_factory=list)

    def spell_as(self, names: Iterable[str]) -> list[str]:
        """Gives the baseline's names the cases' letter case. Returns those that are no case's."""
        if not self.baseline:
            return []
        spelling = {name.lower(): name for name in names}
        self.baseline = [replace(entry, name=spelling.get(entry.name.lower(), entry.name))
                         for entry in self.baseline]
        return [entry.name for entry in self.baseline if entry.name.lower() not in spelling]

    def to_json(self) -> dict[str, Any]:
        causes = {cause: i for i, cause in enumerate(dict.fromkeys(e.cause for e in self.baseline))}
        return {"causes": list(causes), "skips": self.skips, "flakes": self.flakes,
                "baseline": [(e.name, e.status.value, causes[e.cause]) for e in self.baseline],
                "for_no_data": [i for i, entry in enumerate(self.baseline) if entry.for_no_data]}

    @staticmethod
    def from_json(data: dict[str, Any]) -> UserLists:
        for_no_data = set(data.get("for_no_data", []))
        return UserLists([Entry(name, Status(status), data["causes"][cause], i in for_no_data)
                          for i, (name, status, cause) in enumerate(data["baseline"])],
                         data["skips"], data["flakes"])


class KnownFaults:
    """Shipped entries. A name may hold '*', and the last entry that matches decides."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self._exact: dict[str, tuple[int, Entry]] = {}
        self._patterns: list[tuple[int, re.Pattern[str], Entry]] = []
        for rank, entry in enumerate(entries):
            if "*" in entry.name:
                pattern = re.compile(re.escape(entry.name).replace(r"\*", ".*"))
                self._patterns.append((rank, pattern, entry))
            else:
                self._exact[entry.name] = (rank, entry)
        self.find = functools.lru_cache(maxsize=_CASES_AT_ONCE)(self._find)

    def _find(self, name: str) -> Entry | None:
        exact_rank, exact = self._exact.get(name, (-1, None))
        return next((entry for rank, pattern, entry in reversed(self._patterns)
                     if rank > exact_rank and pattern.fullmatch(name)), exact)


class Judge:
    def __init__(self, lists: UserLists, shipped: Iterable[Entry] = (), strict: bool = False,
                 ran_before: Iterable[str] = (), no_data: bool = False) -> None:
        self._strict, self._no_data = strict, no_data
        self._ran_before = set(ran_before)
        self._baseline = {entry.name: entry for entry in lists.baseline}
        self._shipped = KnownFaults(shipped)
        self._flakes = PatternList(lists.flakes)
        self.skips = PatternList(lists.skips)

    def _entry(self, name: str) -> Entry | None:
        """The user's overrides ours."""
        return self._baseline.get(name) or self._shipped.find(name)

    def expected(self, name: str) -> Entry | None:
        """The entry by which the case should not pass."""
        entry = self._entry(name)
        return entry if entry and (entry.status.broken or entry.status is Status.EXPECTED_FAIL) else None

    def known_to_fail(self, name: str) -> bool:
        """Always or at times."""
        return bool(self.expected(name)) or self._is_known_flake(name)

    def may_damage_worker(self, name: str) -> bool:
        """An entry that leaves open whether the case fails or crashes is the mark of damaged memory."""
        entry = self.expected(name)
        return entry is not None and entry.status is Status.EXPECTED_FAIL

    def apply(self, result: Result) -> None:
        """For each attempt."""
        entry = self.expected(result.name)
        # The entry may be for wrong data, which this run cannot see: then nothing has improved.
        if entry and (result.status.broken or entry.for_no_data or not self._no_data):
            result.status = _against(result.status, entry)
            if result.status is not Status.SKIP:
                result.cause = entry.cause
        if result.status.unexpected:
            self._excuse_known_flake(result)

    def conclude(self, result: Result) -> None:
        """For a case's final result: objects to what the run's options do not accept."""
        entry = self._entry(result.name)
        if self._strict and result.status in (Status.WARN, Status.FLAKE):
            if entry and (entry.status is result.status or entry.status.flaky and result.status.flaky):
                result.cause = entry.cause
            elif not self._excuse_known_flake(result):
                result.objection = f"--strict makes a {result.status.value} unexpected."
        elif result.status is Status.SKIP and result.name.lower() in self._ran_before:
            # Not the flake list: a broad pattern there must not hide a lost capability.
            if entry and entry.status.skipped:
                result.cause = entry.cause
            else:
                result.objection = "--no-new-skips: this case ran in the earlier run."

    def _is_known_flake(self, name: str) -> bool:
        shipped = self._shipped.find(name)  # for a driver's race
        return bool(self._flakes.matches(name) or (shipped and shipped.status is Status.KNOWN_FLAKE))

    def _excuse_known_flake(self, result: Result) -> bool:
        if self._is_known_flake(result.name):
            result.message = f"{result.status.value}, but a known flake\n{result.message}".strip()
            result.status = Status.KNOWN_FLAKE
        return result.status is Status.KNOWN_FLAKE


def _against(status: Status, entry: Entry) -> Status:
    if status is entry.status or (status in (Status.FAIL, Status.CRASH) and entry.status is Status.EXPECTED_FAIL):
        return Status.EXPECTED_FAIL
    if status is Status.SKIP:
        # A pattern speaks only of the cases that run.
        return Status.SKIP if "*" in entry.name else Status.NOW_SKIPS
    return Status.NOW_PASSES if status in (Status.PASS, Status.WARN) else status
