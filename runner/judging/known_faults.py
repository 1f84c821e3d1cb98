"""The documented faults, as expectations/ records them: each has a tag, its cases and its symptoms."""
from __future__ import annotations

import functools
import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Iterable, Sequence

from ..base.errors import CannotRun
from ..base.user_files import read_lines
from ..results.result import Status
from .baseline import SIGNATURE_MARK, Entry
from .expectations import ExpectationFile, all_files

_TAG = re.compile(r"([a-z0-9]+(?:-[a-z0-9]+)+): ")
_SIGNATURE = re.compile(SIGNATURE_MARK + r"([\w-]+): (.+)")
_CASES_AT_ONCE = 256  # a running case is looked up several times


def tag_of(entry: Entry | None) -> str:
    found = _TAG.match(entry.cause) if entry and entry.status is not Status.PASS else None
    return found[1] if found else ""


def _signatures(folder: Path) -> dict[str, tuple[str, ...]]:
    """By tag, from any of the files."""
    symptoms: dict[str, tuple[str, ...]] = {}
    for found in filter(None, (_SIGNATURE.match(line) for file in all_files(folder)
                               for _, line in read_lines(file.path))):
        symptoms[found[1]] = (*symptoms.get(found[1], ()), *map(str.strip, found[2].split(" | ")))
    return symptoms


def _own_symptoms(path: Path) -> dict[str, tuple[str, ...]]:
    """By entry. A line "# symptom of these: TEXT" narrows its tag's, up to the next such line or the block's end."""
    own: dict[str, tuple[str, ...]] = {}
    symptoms: tuple[str, ...] = ()
    for _, line in read_lines(path):
        if (found := _SIGNATURE.match(line)) and found[1] == "these" or not line.strip():
            symptoms = tuple(map(str.strip, found[2].split(" | "))) if found else ()
        own[line.partition(",")[0].strip()] = symptoms
    return own


def entries_with_symptoms(folder: Path, files: Sequence[ExpectationFile]) -> list[Entry]:
    symptoms = _signatures(folder) if files else {}
    return [replace(entry, symptoms=own.get(entry.name) or symptoms.get(tag_of(entry), ()))
            for file in files for own in [_own_symptoms(file.path)] for entry in file.entries()]


@dataclass
class Fault:
    """As one file records it."""
    tag: str
    cause: str
    symptoms: tuple[str, ...]
    entries: list[Entry] = field(default_factory=list)


def load_faults(folder: Path) -> list[Fault]:
    faults: dict[tuple[Path, str], Fault] = {}
    symptoms = _signatures(folder)
    for file in all_files(folder):
        try:
            entries = file.entries()
        except CannotRun:
            continue  # a run that the file applies to says so, and no other must lose its reports to it
        own = _own_symptoms(file.path)
        for entry in entries:
            if tag := tag_of(entry):
                new = Fault(tag, entry.cause[len(tag) + 2:], symptoms.get(tag, ()))
                fault = faults.setdefault((file.path, tag), new)
                fault.entries.append(entry)
                fault.symptoms += tuple(each for each in own.get(entry.name, ()) if each not in fault.symptoms)
    return list(faults.values())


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
