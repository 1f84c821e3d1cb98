"""Recognises the faults of docs/driver-faults.md on any driver, by their cases and their symptoms."""
from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Mapping, Sequence

from ..judging.baseline import SIGNATURE_MARK, Entry
from ..base.errors import CannotRun
from ..judging.expectations import all_files
from ..judging.known_faults import KnownFaults
from ..results.result import Status
from ..base.user_files import read_lines

PAGE = "docs/driver-faults.md"
_TAG = re.compile(r"([a-z0-9]+(?:-[a-z0-9]+)+): ")
_SIGNATURE = re.compile(SIGNATURE_MARK + r"([\w-]+): (.+)")
_SAMPLE = 200
_MOST_NAMED = 2


def tag_of(entry: Entry | None) -> str:
    found = _TAG.match(entry.cause) if entry and entry.status is not Status.PASS else None
    return found[1] if found else ""


@dataclass
class Fault:
    """As one file of expectations/ records it."""
    tag: str
    cause: str
    entries: list[Entry] = field(default_factory=list)
    symptoms: list[str] = field(default_factory=list)  # parts of a symptom's text, from any of the files


def load_faults(folder: Path) -> list[Fault]:
    faults: dict[tuple[Path, str], Fault] = {}
    symptoms: dict[str, list[str]] = {}
    for file in all_files(folder):
        for _, line in read_lines(file.path):
            if found := _SIGNATURE.match(line):
                symptoms.setdefault(found[1], []).extend(text.strip() for text in found[2].split(" | "))
        try:
            entries = file.entries()
        except CannotRun:
            continue  # a run that the file applies to says so, and no other must lose its reports to it
        for entry in entries:
            if tag := tag_of(entry):
                fault = Fault(tag, entry.cause[len(tag) + 2:], symptoms=symptoms.setdefault(tag, []))
                faults.setdefault((file.path, tag), fault).entries.append(entry)
    return list(faults.values())


def _sample(names: Sequence[str], most: int) -> Sequence[str]:
    return names if len(names) <= most else [names[i * len(names) // most] for i in range(most)]


class Recogniser:
    def __init__(self, faults: Sequence[Fault], ran: Sequence[str], passed: set[str]) -> None:
        self._faults = [(fault, KnownFaults(fault.entries)) for fault in faults]
        self._ran, self._passed = ran, passed
        self._named: dict[int, tuple[int, int]] = {}

    def _ran_and_passed(self, number: int) -> tuple[int, int]:
        """How many of the cases that a fault's entries name."""
        if number not in self._named:
            named = [name for name in self._ran if self._faults[number][1].find(name)]
            self._named[number] = len(named), sum(name in self._passed for name in named)
        return self._named[number]

    def look_alikes(self, symptoms: Mapping[str, str]) -> list[Fault]:
        """Takes a finding's symptoms by case. Most must be the fault's, and most of the fault's cases must fail,
        unless it is a race."""
        names = _sample(list(symptoms), _SAMPLE)
        rated = []
        for number, (fault, known) in enumerate(self._faults):
            share = sum(any(text in symptoms[name] for text in fault.symptoms) and bool(known.find(name))
                        for name in names) / len(names)
            if share > 0.5:
                ran, passed = self._ran_and_passed(number)
                if 2 * passed <= ran or all(entry.status.flaky for entry in fault.entries):
                    rated.append(((round(share * (ran - passed) / ran, 1), ran - passed), fault))
        best: dict[str, Fault] = {}
        for _, fault in sorted(rated, key=lambda each: each[0], reverse=True):
            best.setdefault(fault.tag, fault)
        return list(best.values())[:_MOST_NAMED]
