"""The shipped baselines in expectations/, chosen by the drivers' identity."""
from __future__ import annotations

import os
import re
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Iterator, Mapping

from .baseline import Entry, load_baseline
from .user_files import read_lines

Drivers = Mapping[str, Mapping[str, str]]

_DRIVER_CONDITION = re.compile(r"# when (\w+) (name|driver): (.+)")
_FILE_CONDITION = re.compile(r"# when file: (.+)")


@dataclass(frozen=True)
class DriverCondition:
    api: str
    field: str
    pattern: str

    def holds(self, drivers: Drivers) -> bool:
        return fnmatchcase(drivers.get(self.api, {}).get(self.field, ""), self.pattern)


@dataclass(frozen=True)
class FileCondition:
    """For what the kernel offers, which a driver's identity does not show."""
    path: str

    def holds(self, _drivers: Drivers) -> bool:
        return os.path.exists(self.path)


@dataclass(frozen=True)
class ExpectationFile:
    path: Path
    conditions: list[DriverCondition | FileCondition]

    def applies(self, drivers: Drivers) -> bool:
        return bool(self.conditions) and all(each.holds(drivers) for each in self.conditions)

    def entries(self) -> list[Entry]:
        return load_baseline(self.path)


def _conditions(path: Path) -> Iterator[DriverCondition | FileCondition]:
    for _, line in read_lines(path):
        if found := _DRIVER_CONDITION.fullmatch(line.strip()):
            yield DriverCondition(*found.groups())
        elif found := _FILE_CONDITION.fullmatch(line.strip()):
            yield FileCondition(found[1])


def all_files(folder: Path) -> list[ExpectationFile]:
    """The more specific come later, and so override the others."""
    files = [ExpectationFile(path, list(_conditions(path))) for path in sorted(folder.glob("*.csv"))]
    return sorted(files, key=lambda file: len(file.conditions))


def applicable(folder: Path, drivers: Drivers) -> list[ExpectationFile]:
    return [file for file in all_files(folder) if file.applies(drivers)]
