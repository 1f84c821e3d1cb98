"""The accepted file: what each case may do. docs/running-in-ci.md has the format."""
from __future__ import annotations

import csv
import re
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, Iterable, Mapping, NamedTuple

from ..base.errors import CannotRun
from ..base.text import first_line, printable
from ..base.user_files import read_lines
from ..choosing.catalog import group_of
from ..results.record import plain_words
from ..results.result import Status
from .baseline import SEPARATORS, Entry, cells_of, is_title, rows_of
from .conditions import DataCondition, read_conditions
from .name_sets import expand

VERSION = 1
MARK = "# interop-accepted"
_FAILURES = (Status.FAIL, Status.CRASH, Status.TIMEOUT, Status.EXPECTED_FAIL)
_STATUSES = {each.value.lower(): each for each in (Status.PASS, Status.SKIP, Status.WARN, Status.KNOWN_FLAKE,
                                                   *_FAILURES)}
_NAME = re.compile(r"(?:[\w*]+\.[\w/*]+|\w*\*[\w/*]*)", re.ASCII)


class Line(NamedTuple):
    names: str  # see name_sets.py
    status: Status
    symptom: str = ""
    heading: str = ""

    @property
    def group_size(self) -> int:
        """Of a line that stands for the rest of a group, for as long as no release has added to it."""
        found = re.fullmatch(r"the others of (\d{1,9}) cases", plain_words(self.symptom))
        return int(found[1]) if found and self.status is Status.SKIP else 0


@dataclass
class Accepted:
    lines: list[Line]
    no_data: bool

    def to_json(self) -> dict[str, Any]:
        return {"no_data": self.no_data, "lines": [(names, status.value, *rest) for names, status, *rest in self.lines]}

    @staticmethod
    def from_json(data: dict[str, Any]) -> Accepted:
        return Accepted([Line(names, Status(status), *rest) for names, status, *rest in data["lines"]], data["no_data"])


def _read_line(text: str, heading: str) -> Line:
    separator = re.search(f"[{SEPARATORS}]", text)
    cells = [cell for cell in cells_of(text, separator[0] if separator else ",") if cell]
    place = next((i for i, cell in enumerate(cells) if plain_words(cell).replace(" ", "") in _STATUSES), None)
    names = next((cell for cell in cells if re.match(r"[A-Za-z*{]\S*[.*]|\*", cell)), cells[0])
    for name in expand(names):
        if not _NAME.fullmatch(name):
            raise ValueError(f"'{name}' is not a case's name")
    if place is None:
        raise ValueError((f"unknown status '{cells[1]}'" if cells[1:] else "expected 'name,Status,symptom'")
                         + f"; the statuses are {', '.join(each.value for each in _STATUSES.values())}")
    status = _STATUSES[plain_words(cells[place]).replace(" ", "")]
    # Further columns are the user's own.
    symptom = next((cell for cell in (*cells[place + 1:], *cells[:place])
                    if cell is not names and any(map(str.isalpha, cell))), "")
    if not symptom and status not in (Status.PASS, Status.SKIP):
        raise ValueError(f"{status.value} needs its symptom, as in 'name,{status.value},read wrong data'")
    line = Line(names, status, printable(symptom), heading)
    return line._replace(symptom="") if status in (Status.PASS, Status.SKIP) and not line.group_size else line


def load_accepted(path: Path) -> Accepted:
    text = read_lines(path)
    marks = [(number, found[1]) for number, line in text
             if (found := re.search(rf"{MARK[2:]}\W+(\d*)", line, re.IGNORECASE)) and "#" in line]
    if not marks:
        raise CannotRun(f"{path}:1: an accepted file starts with '{MARK} {VERSION}'; a baseline goes with --baseline")
    if marks[0][1] != str(VERSION):
        raise CannotRun(f"{path}:{marks[0][0]}: version '{marks[0][1][:20]}' is damaged or comes from a newer release; "
                        f"this one reads {VERSION}")
    lines: list[Line] = []
    for number, line, heading in rows_of(text):
        try:
            if lines or not is_title(line):
                lines.append(_read_line(line, heading))
        except (ValueError, csv.Error) as error:
            raise CannotRun(f"{path}:{number}: {first_line(printable(str(error)))}") from error
    if not lines:
        raise CannotRun(f"{path}: it names no case, and so would check nothing")
    return Accepted(lines, DataCondition(judged=False) in read_conditions(path))


class Gate:
    """Looks cases up in an accepted file."""

    def __init__(self, lines: Iterable[Line], group_sizes: Mapping[str, int] | None = None) -> None:
        self._group_sizes = group_sizes or {}
        self.named: dict[str, list[Line]] = {}  # in lower case
        self.patterns: list[Line] = []
        for line in lines:
            for name in expand(line.names):
                (self.patterns if "*" in name else self.named.setdefault(name.lower(), [])).append(
                    line._replace(names=name))

    def entry(self, name: str) -> Entry | None:
        """All of a case's lines hold, so one that is added by hand needs no other to change."""
        matching = [line for line in self.patterns if fnmatchcase(name.lower(), line.names.lower())]
        lines = [*self.named.get(name.lower(), ()), *(line for line in matching if not line.group_size)] or [
            line for line in matching if line.group_size == self._group_sizes.get(group_of(name))]
        statuses = {line.status for line in lines}
        if not lines:
            return None
        failures = statuses.intersection(_FAILURES)
        # A pattern for a failure also covers cases that are named as passing.
        either = Status.PASS in statuses and failures and not any(
            line.status in _FAILURES for line in self.named.get(name.lower(), ()))
        status = (Status.KNOWN_FLAKE if Status.KNOWN_FLAKE in statuses or either
                  else Status.EXPECTED_FAIL if len(failures) > 1
                  else next(each for each in (*failures, Status.SKIP, Status.WARN, Status.PASS) if each in statuses))
        told = [line for line in lines if line.symptom and line.status is not Status.SKIP]
        return Entry(name, status, told[0].heading if told else "", symptoms=tuple(line.symptom for line in told),
                     accepted=True, may_skip=Status.SKIP in statuses or name.lower() not in self.named)
