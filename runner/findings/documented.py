"""Recognises the faults of docs/driver-faults.md on any driver, by their cases and their symptoms."""
from __future__ import annotations

from typing import Mapping, Sequence

from ..judging.known_faults import Fault, KnownFaults
from ..results.record import Record

PAGE = "docs/driver-faults.md"
_SAMPLE = 100
_MOST_NAMED = 2


class Recogniser:
    def __init__(self, faults: Sequence[Fault], passed: Mapping[str, bool]) -> None:
        """`passed` has every case that ran."""
        self._faults = [(fault, KnownFaults(fault.entries)) for fault in faults]
        self._passed = passed
        self._named: dict[int, list[bool]] = {}

    def look_alikes(self, records: Mapping[str, Record]) -> list[dict[str, str]]:
        """Most of a finding's cases must be the fault's, and most of the fault's must fail, unless it is a race."""
        names = list(records)[::len(records) // _SAMPLE + 1]
        rated = []
        for number, (fault, known) in enumerate(self._faults):
            share = sum(bool(known.find(name)) and records[name].shows(fault.symptoms) for name in names) / len(names)
            if share > 0.5:
                if number not in self._named:
                    self._named[number] = [passed for name, passed in self._passed.items() if known.find(name)]
                ran, failed = len(self._named[number]), self._named[number].count(False)
                if 2 * failed >= ran or all(entry.status.flaky for entry in fault.entries):
                    rated.append((round(share * failed / ran, 1), failed, -number))
        best: dict[str, Fault] = {}
        for *_, number in sorted(rated, reverse=True):
            best.setdefault(self._faults[-number][0].tag, self._faults[-number][0])
        return [{"tag": tag, "cause": fault.cause, "link": f"{PAGE}#{tag}"}
                for tag, fault in best.items()][:_MOST_NAMED]
