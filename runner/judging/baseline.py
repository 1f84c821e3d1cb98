"""Baselines: the statuses that named cases are expected to have."""
from __future__ import annotations

import csv
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

from ..base.errors import CannotRun
from ..choosing.explore import WITHOUT_MARK
from ..results.result import Status
from ..base.text import first_line, printable
from ..base.user_files import read_lines

SIGNATURE_MARK = "# symptom of "  # see known_faults.py
_STATUSES = {status.value.lower(): status for status in Status}
# deqp-runner writes these too, for a case that did better than its entry. They stand for what it did.
_STATUSES.update({f"unexpectedimprovement({status.value.lower()})": status
                  for status in (Status.WARN, Status.FAIL, Status.CRASH, Status.TIMEOUT)})
_NAME_COLUMNS = {"name", "test", "case", "testname", "casename", "testcase"}
_STATUS_COLUMNS = {"status", "result", "expected", "expectedstatus"}
_NAME = re.compile(r"[^\s.]+\.\S+")
SEPARATORS = ",;\t|"


@dataclass(frozen=True)
class Entry:
    name: str
    status: Status
    cause: str  # the comment above its group
    for_no_data: bool = False  # its file is meant for runs that judge no data
    symptoms: tuple[str, ...] = ()  # if there are any, a failure must show one
    accepted: bool = False  # it comes from an accepted file, which also says what passes
    may_skip: bool = False


def cells_of(line: str, separator: str) -> list[str]:
    row = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in row]


def _key(cell: str) -> str:
    return re.sub(r"[\s_-]", "", cell.lower())


class _Columns:
    """Where the name and the status stand: by a header if there is one, and else by content."""

    def __init__(self) -> None:
        self.header: tuple[str, int, int] | None = None

    def take_header(self, line: str) -> bool:
        for separator in SEPARATORS:
            keys = [_key(cell) for cell in cells_of(line, separator)]
            names = [i for i, key in enumerate(keys) if key in _NAME_COLUMNS]
            statuses = [i for i, key in enumerate(keys) if key in _STATUS_COLUMNS]
            if names and statuses:
                if len(names) > 1 or len(statuses) > 1:
                    raise ValueError("the header has more than one name or status column")
                self.header = (separator, names[0], statuses[0])
                return True
        return False

    def read(self, line: str) -> tuple[str, Status]:
        if self.header:
            separator, name_at, status_at = self.header
            cells = cells_of(line, separator) + [""] * max(name_at, status_at)
            name, status = cells[name_at], cells[status_at]
        else:
            name, status = self._by_content(line)
        if _key(status) not in _STATUSES:
            raise ValueError(f"unknown status '{status}'; the usual ones are Pass, Skip, Fail, Crash and Timeout")
        if not _NAME.fullmatch(name):
            raise ValueError(f"'{name}' is not a case's name")
        return name, _STATUSES[_key(status)]

    @staticmethod
    def _by_content(line: str) -> tuple[str, str]:
        found = re.search(f"[{SEPARATORS}]", line)
        cells = [cell for cell in cells_of(line, found.group() if found else ",") if cell]
        if len(cells) < 2:
            raise ValueError("expected 'name,Status'")
        statuses = [cell for cell in cells if _key(cell) in _STATUSES]
        if len({_key(cell) for cell in statuses}) > 1:
            raise ValueError("the row has several statuses; add a header with 'name' and 'status'")
        names = [cell for cell in cells if _NAME.fullmatch(cell) and cell[0].isalpha()]
        return (names or cells)[0], (statuses or cells[1:])[0]


def rows_of(lines: list[tuple[int, str]]) -> Iterator[tuple[int, str, str]]:
    """Each line that holds data, with the comment above its group."""
    comment: list[str] = []
    cause = ""
    for number, line in lines:
        bare = line.strip().strip(SEPARATORS + '" \xa0')
        if bare.startswith("#"):
            if not bare.startswith((SIGNATURE_MARK, WITHOUT_MARK)):
                comment.append(bare.lstrip("#").strip())
        elif not bare:
            comment, cause = [], ""
        else:
            if comment:
                comment, cause = [], printable(" ".join(comment))
            yield number, line, cause


def is_title(line: str) -> bool:
    """A line without a case's name or a status cannot be an entry that went wrong."""
    cells = [cell.strip('" ') for cell in re.split(f"[{SEPARATORS}]", line)]
    return not any(_key(cell) in _STATUSES or re.match(r"[A-Za-z]\w*\.[\w*{]", cell) for cell in cells)


def load_baseline(path: Path) -> list[Entry]:
    columns = _Columns()
    entries: list[Entry] = []
    line_of: dict[str, int] = {}
    title = 0
    for number, line, cause in rows_of(read_lines(path)):
        try:
            if not entries and columns.take_header(line):
                continue
            if not entries and not columns.header and is_title(line):
                title = title or number
                continue
            name, status = columns.read(line)
            if name.lower() in line_of:
                raise ValueError(f"{name} already stands on line {line_of[name.lower()]}")
        except (ValueError, csv.Error) as error:
            raise CannotRun(f"{path}:{number}: {first_line(printable(str(error)))}") from error
        line_of[name.lower()] = number
        entries.append(Entry(name, status, cause))
    if title and not entries and not columns.header:
        raise CannotRun(f"{path}:{title}: expected 'name,Status'")
    return entries
