"""What interop-tests holds. It parses the format table, so the runner never does."""
from __future__ import annotations

import json
import subprocess
from dataclasses import dataclass
from typing import Sequence

from .errors import CannotRun
from .text import from_bytes

TILINGS = ("optimal", "linear", "modifier")
APIS = ("gl", "gles")


@dataclass(frozen=True)
class Group:
    name: str
    summary: str
    rules: list[dict[str, str]]
    cases: list[str]


@dataclass(frozen=True)
class Catalog:
    formats: dict[str, str]  # GL's name by Vulkan's
    groups: list[Group]

    def names(self) -> list[str]:
        return [f"{group.name}.{case}" for group in self.groups for case in group.cases]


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
        return Catalog(data["formats"], [Group(**group) for group in data["groups"]])
    except (ValueError, KeyError, TypeError) as error:
        raise CannotRun(f"{command[0]} printed no catalog of cases: {error}") from error


def group_of(name: str) -> str:
    return name.partition(".")[0]


def parts_of(name: str) -> list[str]:
    return name.partition(".")[2].split("/")
