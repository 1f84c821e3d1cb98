"""Turns what a case did into deqp-runner's status, given what was expected."""
from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any, Iterable, Mapping

from ..choosing.pattern_list import PatternList
from ..results.record import Record
from ..results.result import Result, Status
from .accepted import Accepted, Gate
from .baseline import Entry
from .known_faults import KnownFaults

BAD_EXIT = "run.exit"  # its name in an accepted file


@dataclass
class UserLists:
    """The contents of the user's files. A run stores them, so that it can resume without."""
    baseline: list[Entry] = field(default_factory=list)
    skips: list[str] = field(default_factory=list)
    flakes: list[str] = field(default_factory=list)
    accepted: Accepted | None = None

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
                "accepted": self.accepted and self.accepted.to_json(),
                "for_no_data": [i for i, entry in enumerate(self.baseline) if entry.for_no_data]}

    @staticmethod
    def from_json(data: dict[str, Any]) -> UserLists:
        for_no_data = set(data.get("for_no_data", []))
        return UserLists([Entry(name, Status(status), data["causes"][cause], i in for_no_data)
                          for i, (name, status, cause) in enumerate(data["baseline"])],
                         data["skips"], data["flakes"],
                         Accepted.from_json(data["accepted"]) if data.get("accepted") else None)


class Judge:
    def __init__(self, lists: UserLists, shipped: Iterable[Entry] = (), strict: bool = False,
                 ran_before: Iterable[str] = (), no_data: bool = False,
                 group_sizes: Mapping[str, int] | None = None) -> None:
        self._strict, self._no_data = strict, no_data
        self._ran_before = set(ran_before)
        self._baseline = {entry.name: entry for entry in lists.baseline}
        self.gate = Gate(lists.accepted.lines if lists.accepted else (), group_sizes)
        self._shipped = KnownFaults(shipped)
        self._flakes = PatternList(lists.flakes)
        self.skips = PatternList(lists.skips)

    def _entry(self, name: str) -> Entry | None:
        """The user's override ours."""
        return self._baseline.get(name) or self.gate.entry(name) or self._shipped.find(name)

    def expected(self, name: str) -> Entry | None:
        """The entry by which the case should not pass."""
        entry = self._entry(name)
        return entry if entry and (entry.status.broken or entry.status is Status.EXPECTED_FAIL) else None

    def _race(self, name: str) -> Entry | None:
        """A baseline's line does not end a race, since a baseline is a copy of one run."""
        entry = self.gate.entry(name) or self._shipped.find(name)
        return entry if entry and entry.status is Status.KNOWN_FLAKE else None

    def known_to_fail(self, name: str) -> bool:
        """Always or at times."""
        return bool(self.expected(name) or self._race(name) or self._flakes.matches(name))

    def may_damage_worker(self, name: str) -> bool:
        """An entry that leaves open whether the case fails or crashes is the mark of damaged memory."""
        entry = self.expected(name)
        return entry is not None and entry.status is Status.EXPECTED_FAIL

    def accepts_exit(self, record: Record) -> bool:
        """Of a worker that died outside any case. Only an accepted file objects to that."""
        entry = self.gate.entry(BAD_EXIT)
        return not self.gate.named or bool(entry and record.shows(entry.symptoms))

    def apply(self, result: Result) -> None:
        """For each attempt."""
        entry = self.expected(result.name)
        # The entry may be for wrong data, which this run cannot see: then nothing has improved.
        if entry and (result.status.broken or entry.for_no_data or entry.accepted or not self._no_data):
            if not result.status.broken or _has_symptom(result, entry):
                result.status = _against(result.status, entry)
            if result.status is not Status.SKIP:
                result.cause = entry.cause
        if result.status.unexpected:
            self._excuse_known_flake(result)

    def conclude(self, result: Result) -> None:
        """For a case's final result: objects to what the run's options do not accept."""
        entry = self._entry(result.name)
        if result.status is Status.FLAKE:
            result.objection = ""
        loose = self._race(result.name) or (entry if entry and entry.status is Status.EXPECTED_FAIL else None)
        if loose and loose.symptoms and not result.unexpected and not result.status.skipped:
            result.varies = [loose.status.value, *loose.symptoms]
        if entry and entry.accepted and result.status in (Status.WARN, Status.SKIP):
            _hold_against_accepted(result, entry)
            if result.objection or result.status is Status.WARN:
                return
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

    def _excuse_known_flake(self, result: Result) -> bool:
        race = self._race(result.name)
        if self._flakes.matches(result.name) or race and (not result.status.broken or _has_symptom(result, race)):
            result.message = f"{result.status.value}, but a known flake\n{result.message}".strip()
            result.status, result.objection = Status.KNOWN_FLAKE, ""
        return result.status is Status.KNOWN_FLAKE


def _has_symptom(result: Result, entry: Entry) -> bool:
    """Objects if it has none of them."""
    if entry.symptoms and not result.facts().shows(entry.symptoms):
        result.objection = f"Its symptom has changed. It is known for: {' | '.join(dict.fromkeys(entry.symptoms))}"
        return False
    return True


def _hold_against_accepted(result: Result, entry: Entry) -> None:
    if result.status is Status.SKIP:
        if not entry.may_skip:
            result.objection = "A new skip: the accepted file has this case run."
    elif entry.symptoms:
        _has_symptom(result, entry)
    else:
        result.objection = f"A new warning: the accepted file has this case as {entry.status.value}."


def _against(status: Status, entry: Entry) -> Status:
    either = entry.status is Status.EXPECTED_FAIL and status in (Status.FAIL, Status.CRASH)
    if status is entry.status or either or entry.accepted and status.broken:  # there the symptom has decided
        return Status.EXPECTED_FAIL
    if status is Status.SKIP:
        # A pattern speaks only of the cases that run.
        return Status.SKIP if "*" in entry.name or entry.may_skip else Status.NOW_SKIPS
    return Status.NOW_PASSES if status in (Status.PASS, Status.WARN) else status
