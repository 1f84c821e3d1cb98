"""The output folder, in which we replace our own files and never anyone else's."""
from __future__ import annotations

import contextlib
import fcntl
import itertools
import os
import re
import sys
from pathlib import Path
from typing import Any, Iterator, TextIO

from ..base.errors import CannotRun
from .journal import Journal, is_journal

MOST_PICTURED_CASES = 50
REPORTS = ("results.csv", "failures.csv", "junit.xml", "results.json", "index.html")
_JOURNAL = "journal.jsonl"
_ATTACHMENT = re.compile(r"pictures/[\w.-]+\.png|scripts/[\w.-]+\.script|traces/[\w.-]+\.txt")


def _move_aside(path: Path) -> None:
    if os.path.lexists(path):
        candidates = (path.with_name(f"{path.name}.{n}.bak") for n in itertools.count(1))
        kept = next(each for each in candidates if not os.path.lexists(each))
        path.rename(kept)
        print(f"{path} is not from an earlier run; it is now {kept.name}", file=sys.stderr)


def attachment_path(folder: Path, relative: str) -> Path | None:
    """A stored run names its pictures and scripts, but must not lead us out of its folder."""
    path = folder / relative
    return path if _ATTACHMENT.fullmatch(relative) and path.is_file() else None


class OutputFolder:
    """Locked while open: two runs in one folder would mix their results."""

    def __init__(self, path: Path, keeps_scripts: bool = False) -> None:
        """A run that replays scripts must not delete them with the run that saved them."""
        self.path = path
        self._keeps_scripts = keeps_scripts
        self._closing = contextlib.ExitStack()

    def __enter__(self) -> OutputFolder:
        self.path.mkdir(parents=True, exist_ok=True)
        lock = os.open(self.path, os.O_RDONLY)
        self._closing.callback(os.close, lock)
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            self._closing.close()
            raise CannotRun(f"another run is writing to {self.path}") from error
        except OSError:
            pass  # some network file systems have no locks
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.close()

    def reopen(self) -> Journal:
        return self._closing.enter_context(contextlib.closing(Journal.reopen(self.path / _JOURNAL)))

    def begin(self, header: dict[str, Any]) -> Journal:
        """Removes the last run, so that its reports cannot pass for this one's."""
        if is_journal(self.path / _JOURNAL):
            with contextlib.suppress(CannotRun), \
                    contextlib.closing(Journal.reopen(self.path / _JOURNAL)) as last:
                attached = (each for result in last.results()
                            for each in (*result.pictures, result.trace, "" if self._keeps_scripts else result.script))
                for path in filter(None, (attachment_path(self.path, each) for each in attached)):
                    path.unlink()
            for name in (*REPORTS, _JOURNAL):
                (self.path / name).unlink(missing_ok=True)
        for name in (*REPORTS, _JOURNAL):
            _move_aside(self.path / name)
        journal = Journal.create(self.path / _JOURNAL, header)
        return self._closing.enter_context(contextlib.closing(journal))

    def _attach(self, folder: str, name: str, contents: bytes) -> str:
        relative = f"{folder}/" + re.sub(r"[^\w.]", "-", name)
        (self.path / folder).mkdir(exist_ok=True)
        _move_aside(self.path / relative)
        (self.path / relative).write_bytes(contents)
        return relative

    def add_picture(self, case: str, kind: str, png: bytes) -> str:
        return self._attach("pictures", f"{case}.{kind}.png", png)

    def add_script(self, case: str, text: str) -> str:
        return self._attach("scripts", f"{case}.script", text.encode())

    def add_trace(self, case: str, text: str) -> str:
        return self._attach("traces", f"{case}.txt", text.encode())

    @contextlib.contextmanager
    def replacing(self, name: str) -> Iterator[TextIO]:
        """A reader sees the whole file or none."""
        partial = self.path / f".{name}.interop-suite-partial"
        try:
            with open(partial, "w", encoding="utf-8", newline="\n") as file:
                yield file
            partial.replace(self.path / name)
        finally:
            partial.unlink(missing_ok=True)
