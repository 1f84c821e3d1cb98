"""The cases that ran in an earlier run, for --no-new-skips."""
from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from .baseline import load_baseline
from ..base.errors import CannotRun
from ..results.result import Status
from ..results.stored_run import StoredRun


@dataclass
class EarlierRun:
    ran: list[str]  # sorted, and in lower case, since a user may have typed them
    no_data: bool | None  # a CSV file away from its folder does not tell


def load_earlier_run(path: Path) -> EarlierRun:
    """Takes an output folder, its results.csv or its results.json."""
    if path.is_dir():
        # The CSV file comes first, since that is the one that a user edits.
        only_json = (path / "results.json").exists() and not (path / "results.csv").exists()
        path /= "results.json" if only_json else "results.csv"
    stored: StoredRun | None
    if path.suffix.lower() == ".json":
        stored = StoredRun(path)
        statuses = {result.name: result.status for result in stored.results()}
    else:
        beside = path.with_name("results.json")
        stored = StoredRun(beside) if path.name == "results.csv" and beside.exists() else None
        statuses = {entry.name: entry.status for entry in load_baseline(path)}
    ran = sorted(name.lower() for name, status in statuses.items() if not (status.skipped or status is Status.MISSING))
    if not ran:
        raise CannotRun(f"{path}: no case ran there, so --no-new-skips would check nothing")
    return EarlierRun(ran, stored.info.no_data if stored else None)
