"""The "# when" lines by which an expectations file chooses its runs."""
from __future__ import annotations

import glob
import os
import re
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Iterator, Mapping, Protocol

from ..base.errors import CannotRun
from ..base.user_files import read_lines

Drivers = Mapping[str, Mapping[str, str]]


class Condition(Protocol):
    def holds(self, drivers: Drivers, no_data: bool) -> bool: ...


@dataclass(frozen=True)
class DriverCondition:
    api: str
    field: str
    pattern: str

    def holds(self, drivers: Drivers, no_data: bool) -> bool:
        return fnmatchcase(drivers.get(self.api, {}).get(self.field, ""), self.pattern)

    def __str__(self) -> str:
        return f"# when {self.api} {self.field}: {self.pattern}"


def usable(path: str) -> bool:
    return os.access(path, os.R_OK | os.W_OK)


@dataclass(frozen=True)
class FileCondition:
    """For what the kernel offers, which a driver's identity does not show."""
    path: str

    def holds(self, drivers: Drivers, no_data: bool) -> bool:
        return usable(self.path)

    def __str__(self) -> str:
        return f"# when file: {self.path}"


@dataclass(frozen=True)
class DataCondition:
    judged: bool

    def holds(self, drivers: Drivers, no_data: bool) -> bool:
        return self.judged != no_data

    def __str__(self) -> str:
        return f"# when data: {'judged' if self.judged else 'not judged'}"


@dataclass(frozen=True)
class EnvironmentCondition:
    """A variable that is not set is empty."""
    name: str
    pattern: str

    def holds(self, drivers: Drivers, no_data: bool) -> bool:
        return fnmatchcase(os.environ.get(self.name, ""), self.pattern)

    def __str__(self) -> str:
        return f"# when env {self.name}: {self.pattern}"


def literally(text: str) -> str:
    """The glob for just this text, on one line."""
    return glob.escape(text.strip()).replace("\n", "?")


def read_conditions(path: Path) -> Iterator[Condition]:
    for number, text in read_lines(path):
        line = text.strip().rstrip(",;")  # a spreadsheet pads its rows
        if found := re.fullmatch(r"# when env (\w+):\s*(.*)", line):
            yield EnvironmentCondition(*found.groups())
        elif found := re.fullmatch(r"# when (\w+) (name|driver): (.+)", line):
            yield DriverCondition(*found.groups())
        elif found := re.fullmatch(r"# when file: (.+)", line):
            yield FileCondition(found[1])
        elif found := re.fullmatch(r"# when data: (not )?judged", line):
            yield DataCondition(not found[1])
        elif line.startswith("# when data:"):
            raise CannotRun(f"{path}:{number}: expected '# when data: judged' or '# when data: not judged'")
