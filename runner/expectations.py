"""The shipped baselines in expectations/, chosen by the drivers' identity."""
from __future__ import annotations

import re
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Mapping

from .baseline import Entry, load_baseline
from .user_files import read_lines

Drivers = Mapping[str, Mapping[str, str]]

_CONDITION = re.compile(r"# when (\w+) (name|driver): (.+)")


@dataclass(frozen=True)
class Condition:
    api: str
    field: str
    pattern: str

    def holds(self, drivers: Drivers) -> bool:
        return fnmatchcase(drivers.get(self.api, {}).get(self.field, ""), self.pattern)


@dataclass(frozen=True)
class ExpectationFile:
    path: Path
    conditions: list[Condition]

    def applies(self, drivers: Drivers) -> bool:
        return bool(self.conditions) and all(each.holds(drivers) for each in self.conditions)

    def entries(self) -> list[Entry]:
        return load_baseline(self.path)


def all_files(folder: Path) -> list[ExpectationFile]:
    """The more specific come later, and so override the others."""
    files = []
    for path in sorted(folder.glob("*.csv")):
        found = (_CONDITION.fullmatch(line) for _, line in read_lines(path))
        files.append(ExpectationFile(path, [Condition(*each.groups()) for each in found if each]))
    return sorted(files, key=lambda file: len(file.conditions))


def applicable(folder: Path, drivers: Drivers) -> list[ExpectationFile]:
    return [file for file in all_files(folder) if file.applies(drivers)]
