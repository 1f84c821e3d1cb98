"""Results on the disk as they come: a header line, and then one line of JSON a case.

Only names, parameters, statuses and times stay in memory. The reports read the texts back from here.
"""
from __future__ import annotations

import json
from collections import Counter
from pathlib import Path
from typing import Any, BinaryIO, Iterator, NamedTuple

from ..base.errors import CannotRun
from .result import FORMAT_VERSION, Result, Status

_SIGNATURE = "interop_suite_journal"


class Row(NamedTuple):
    status: Status
    seconds: float
    offset: int  # of its line, or -1 if the line holds nothing more
    unexpected: bool
    parameters: dict[str, str]


def is_journal(path: Path) -> bool:
    try:
        with open(path, "rb") as file:
            return file.read(len(_SIGNATURE) + 2) == b'{"' + _SIGNATURE.encode()
    except OSError:
        return False


class Journal:
    def __init__(self, file: BinaryIO, header: dict[str, Any]) -> None:
        self._file = file
        self.header = header
        self.rows: dict[str, Row] = {}
        self.counts: Counter[Status] = Counter()
        self.pictured = 0
        self.unexpected = 0
        self.unproven_races = 0

    @staticmethod
    def create(path: Path, header: dict[str, Any]) -> Journal:
        journal = Journal(open(path, "x+b"), header)
        journal._append({_SIGNATURE: FORMAT_VERSION, **header})
        return journal

    @staticmethod
    def reopen(path: Path) -> Journal:
        if not is_journal(path):
            raise CannotRun(f"{path.parent} holds no run to resume")
        journal = Journal(open(path, "r+b"), {})
        try:
            journal._read(path)
        except CannotRun:
            journal.close()
            raise
        return journal

    def _read(self, path: Path) -> None:
        offset = 0
        for number, line in enumerate(self._file, start=1):
            if not line.endswith(b"\n"):  # the run died while it wrote this
                break
            try:
                if number == 1:
                    self.header = json.loads(line)
                else:
                    self._index(Result.from_json(json.loads(line)), offset)
            except (ValueError, KeyError, TypeError, AttributeError) as error:
                raise CannotRun(f"{path}:{number}: this is no result: {error}") from error
            offset += len(line)
        if self.header.get(_SIGNATURE) != FORMAT_VERSION:
            raise CannotRun(f"{path}:1: the header is damaged, or comes from a newer release")
        self._file.truncate(offset)

    def close(self) -> None:
        self._file.close()

    def add(self, result: Result) -> None:
        self._index(result, self._append(result.to_json()))

    def _append(self, data: dict[str, Any]) -> int:
        offset = self._file.seek(0, 2)
        self._file.write(json.dumps(data).encode() + b"\n")
        self._file.flush()
        return offset

    def _index(self, result: Result, offset: int) -> None:
        has_more = any((result.message, result.output, result.cause, result.pictures, result.objection, result.trace,
                        result.varies))
        self.rows[result.name] = Row(result.status, result.seconds, offset if has_more else -1, result.unexpected,
                                     result.parameters)
        self.counts[result.status] += 1
        self.pictured += bool(result.pictures)
        self.unexpected += result.unexpected
        self.unproven_races += bool(result.record and result.record.kind == "unproven")

    def get(self, name: str) -> Result:
        row = self.rows[name]
        if row.offset < 0:
            return Result(name, row.status, row.seconds, parameters=row.parameters)
        self._file.seek(row.offset)
        return Result.from_json(json.loads(self._file.readline()))

    def results(self) -> Iterator[Result]:
        """Sorted by name."""
        return map(self.get, sorted(self.rows))

    def outline(self) -> Iterator[Result]:
        """Likewise, but only the unexpected ones and the flakes have their texts."""
        return (self.get(name) if row.unexpected or row.status is Status.FLAKE
                else Result(name, row.status, parameters=row.parameters)
                for name, row in sorted(self.rows.items()))
