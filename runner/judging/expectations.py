"""The shipped baselines in expectations/, chosen by the drivers' identity."""
from __future__ import annotations

import glob
import re
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Mapping

from .baseline import Entry, load_baseline
from .conditions import (Condition, DataCondition, DriverCondition, Drivers, EnvironmentCondition, literally,
                         read_conditions, usable)
from ..base.environment import STACK, has_no_gpu

_MESA_VERSION = re.compile(r" Mesa (\d+(?:\.\d+)+)(.?)")
# The software drivers that we ship files for, with the pattern of their GL name.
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

    def is_for_version(self, drivers: Drivers) -> bool:
        """Whatever the chip and the options: those must not make a known version pass for a new one."""
        of_drivers = [each for each in self.conditions if isinstance(each, DriverCondition)]
        of_stack = [each for each in self.conditions if isinstance(each, EnvironmentCondition) and each.name == STACK]
        return (any((each.api, each.field) == ("gl", "driver") for each in of_drivers)
                and all(each.holds(drivers, False) for each in of_drivers)
                and all(each.holds(drivers, False) for each in of_stack))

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
class ShippedMesa:
    """A driver that we ship files for, in the version at hand."""
    driver: str
    version: str
    conditions: list[Condition]


def shipped_mesa(drivers: Drivers, variables: Mapping[str, str]) -> ShippedMesa | None:
    gl = drivers.get("gl", {})
    found = _MESA_VERSION.search(gl.get("driver", ""))
    if not found:
        return None
    version, separator = found.groups()
    # Any packager's revision will do, but 26.1.1 must not match 26.1.10.
    revision = f"{glob.escape(separator)}*" if separator else ""
    of_version = DriverCondition("gl", "driver", f"* Mesa {version}{revision}")
    if has_no_gpu(variables):
        stack = variables[STACK]
        return ShippedMesa(stack, version, [EnvironmentCondition(STACK, literally(stack)), of_version])
    for driver, name_pattern in _SOFTWARE.items():
        if fnmatchcase(gl.get("name", ""), name_pattern):
            return ShippedMesa(driver, version, [DriverCondition("gl", "name", name_pattern), of_version])
    return None


def mesa_without_a_file(folder: Path, drivers: Drivers, variables: Mapping[str, str]) -> ShippedMesa | None:
    return None if any(file.is_for_version(drivers) for file in all_files(folder)) else shipped_mesa(drivers, variables)
