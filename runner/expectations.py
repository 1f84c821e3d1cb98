"""The shipped baselines in expectations/, chosen by the drivers' identity."""
from __future__ import annotations

import glob
import re
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path

from .baseline import Entry, load_baseline
from .conditions import Condition, DataCondition, DriverCondition, Drivers, read_conditions, usable

_MESA_VERSION = re.compile(r" Mesa (\d+(?:\.\d+)+)(.?)")
# The drivers that we ship files for, with the pattern of their GL name.
_SOFTWARE = {"llvmpipe": "llvmpipe*", "zink": "zink*llvmpipe*"}
# What changes the abilities of those drivers.
_DEVICE_FILES = ("/dev/udmabuf",)


def load_entries(path: Path) -> list[Entry]:
    """Of a shipped file or a user's baseline, marked if the file is meant for runs with --no-data."""
    entries = load_baseline(path)
    if DataCondition(judged=False) in read_conditions(path):
        return [replace(entry, for_no_data=True) for entry in entries]
    return entries


@dataclass(frozen=True)
class ExpectationFile:
    path: Path
    conditions: list[Condition]

    def applies(self, drivers: Drivers, no_data: bool) -> bool:
        return bool(self.conditions) and all(each.holds(drivers, no_data) for each in self.conditions)

    def names_a_version(self) -> bool:
        return any(isinstance(each, DriverCondition) and (each.api, each.field) == ("gl", "driver")
                   for each in self.conditions)

    def entries(self) -> list[Entry]:
        return load_entries(self.path)


def all_files(folder: Path) -> list[ExpectationFile]:
    """The more specific come later, and so override the others."""
    files = [ExpectationFile(path, list(read_conditions(path))) for path in sorted(folder.glob("*.csv"))]
    return sorted(files, key=lambda file: len(file.conditions))


def applicable(folder: Path, drivers: Drivers, no_data: bool = False) -> list[ExpectationFile]:
    return [file for file in all_files(folder) if file.applies(drivers, no_data)]


def device_files() -> list[str]:
    return [path for path in _DEVICE_FILES if usable(path)]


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
