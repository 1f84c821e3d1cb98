"""What interop-tests holds. It parses the format table, so the runner never does."""
from __future__ import annotations

import json
import subprocess
from dataclasses import dataclass, field
from typing import Any, Sequence

from ..base.errors import CannotRun
from ..base.text import from_bytes

TILINGS = ("optimal", "linear", "modifier")
APIS = ("gl", "gles", "cl")


@dataclass(frozen=True)
class Group:
    name: str
    summary: str
    rules: list[dict[str, str]]
    cases: list[str]
    parameters: list[dict[str, str]] = field(default_factory=list)  # of each case, by name
    scripts: Sequence[int] = ()  # the indices of the cases that are scripts


@dataclass(frozen=True)
class Catalog:
    formats: dict[str, str]  # GL's name by Vulkan's
    groups: list[Group]
    operations: dict[str, dict[str, Any]] = field(default_factory=dict)  # commands and arguments, by name

    def names(self) -> list[str]:
        return [f"{group.name}.{case}" for group in self.groups for case in group.cases]

    def parameters(self) -> dict[str, dict[str, str]]:
        """By case."""
        return {f"{group.name}.{case}": parameters
                for group in self.groups for case, parameters in zip(group.cases, group.parameters)}

    def scripts(self) -> set[str]:
        return {f"{group.name}.{group.cases[index]}" for group in self.groups for index in group.scripts}

    def rules_of(self, names: Sequence[str]) -> dict[str, list[str]]:
        """By group."""
        groups = set(map(group_of, names))
        return {group.name: [f"{rule['source']}: {rule['text']}" for rule in group.rules]
                for group in self.groups if group.name in groups}


def ask(command: Sequence[str], option: str) -> bytes:
    """What interop-tests prints for an option that runs no case."""
    done = subprocess.run([*command, option], capture_output=True, check=False)
    if done.returncode != 0:
        raise CannotRun(from_bytes(done.stderr).strip()
                        or f"{command[0]} {option} ended with status {done.returncode}")
    return done.stdout


def load_catalog(command: Sequence[str]) -> Catalog:
    try:
        data = json.loads(ask(command, "--catalog"))
        return Catalog(data["formats"], [Group(**group) for group in data["groups"]], data.get("operations", {}))
    except (ValueError, KeyError, TypeError) as error:
        raise CannotRun(f"{command[0]} printed no catalog of cases: {error}") from error


def identify_cl(command: Sequence[str], timeout: float) -> tuple[dict[str, str], list[dict[str, str]]]:
    """The OpenCL devices as one identity, which is empty if there is none, and the libraries that they loaded.

    It takes a process of its own, so that a broken OpenCL driver costs only OpenCL's cases.
    """
    try:
        devices = json.loads(subprocess.run([*command, "--identify-cl"], capture_output=True, timeout=timeout,
                                            check=False).stdout)
        libraries = [each for device in devices for each in device.pop("libraries", [])]
        return {key: " + ".join(device[key] for device in devices) for key in devices[0]}, libraries
    except (ValueError, LookupError, subprocess.TimeoutExpired):
        return {}, []


def group_of(name: str) -> str:
    return name.partition(".")[0]


def parts_of(name: str) -> list[str]:
    return name.partition(".")[2].split("/")


def uses_opencl(name: str) -> bool:
    return "cl" in parts_of(name)
