"""The shipped baselines in expectations/, chosen by the drivers' identity."""
from __future__ import annotations

import glob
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
_MESA_VERSION = re.compile(r" Mesa (\d+(?:\.\d+)+)(.?)")
# The drivers that we ship files for, with the pattern of their GL name.
_SOFTWARE = {"llvmpipe": "llvmpipe*", "zink": "zink*llvmpipe*"}
# What changes the abilities of those drivers.
_DEVICE_FILES = ("/dev/udmabuf",)


def _usable(path: str) -> bool:
    return os.access(path, os.R_OK | os.W_OK)


@dataclass(frozen=True)
class DriverCondition:
    api: str
    field: str
    pattern: str

    def holds(self, drivers: Drivers) -> bool:
        return fnmatchcase(drivers.get(self.api, {}).get(self.field, ""), self.pattern)

    def __str__(self) -> str:
        return f"# when {self.api} {self.field}: {self.pattern}"


@dataclass(frozen=True)
class FileCondition:
    """For what the kernel offers, which a driver's identity does not show."""
    path: str

    def holds(self, _drivers: Drivers) -> bool:
        return _usable(self.path)

    def __str__(self) -> str:
        return f"# when file: {self.path}"


@dataclass(frozen=True)
class ExpectationFile:
    path: Path
    conditions: list[DriverCondition | FileCondition]

    def applies(self, drivers: Drivers) -> bool:
        return bool(self.conditions) and all(each.holds(drivers) for each in self.conditions)

    def names_a_version(self) -> bool:
        return any(isinstance(each, DriverCondition) and (each.api, each.field) == ("gl", "driver")
                   for each in self.conditions)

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


def device_files() -> list[str]:
    return [path for path in _DEVICE_FILES if _usable(path)]


@dataclass(frozen=True)
class SoftwareMesa:
    driver: str
    version: str
    conditions: list[DriverCondition]


def software_mesa(drivers: Drivers) -> SoftwareMesa | None:
    """The GL driver, if it is one that we ship files for."""
    gl = drivers.get("gl", {})
    found = _MESA_VERSION.search(gl.get("driver", ""))
    for driver, name_pattern in _SOFTWARE.items():
        if found and fnmatchcase(gl.get("name", ""), name_pattern):
            version, separator = found.groups()
            # Any packager's revision will do, but 26.1.1 must not match 26.1.10.
            revision = f"{glob.escape(separator)}*" if separator else ""
            return SoftwareMesa(driver, version, [DriverCondition("gl", "name", name_pattern),
                                                  DriverCondition("gl", "driver", f"* Mesa {version}{revision}")])
    return None
