"""How well findings follow the causes that expectations/ records."""
from __future__ import annotations

import os
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator
from unittest import mock

from runner.judging.baseline import Entry
from runner.base.build import ROOT
from runner.judging.conditions import FileCondition
from runner.judging.expectations import all_files
from runner.findings.finding import Finding, find
from runner.judging.known_faults import KnownFaults, tag_of
from runner.results.result import Result, Status
from runner.results.stored_run import StoredRun

from .runs import run_suite


def known_entries(run: StoredRun) -> list[Entry]:
    """Those of the stack that the run was made on, wherever it is read."""
    with mock.patch.dict(os.environ, run.info.environment, clear=True):
        return [entry for file in all_files(ROOT / "expectations") if file.conditions and all(
            each.path in run.info.device_files if isinstance(each, FileCondition)
            else each.holds(run.info.drivers, run.info.no_data) for each in file.conditions)
            for entry in file.entries()]


def _without_expectations(run: StoredRun, known: KnownFaults) -> Iterator[Result]:
    for result in run.results():
        if result.status is Status.EXPECTED_FAIL:
            entry = known.find(result.name)
            result.status, result.cause = entry.status if entry and entry.status.broken else Status.FAIL, ""
        yield result


@dataclass
class Sorting:
    findings: list[Finding]
    causes: dict[str, str]  # by case; empty for a failure that no file has

    @staticmethod
    def of(folder: Path) -> Sorting:
        """The run may have had its expectations, since an expected failure keeps its message."""
        run = StoredRun(folder)
        known = KnownFaults(known_entries(run))
        findings = find(_without_expectations(run, known), lambda result: result.status.broken)
        return Sorting(findings, {name: tag_of(known.find(name)) for each in findings for name in each.cases})

    def main_cause(self, finding: Finding) -> str:
        return Counter(self.causes[name] for name in finding.cases).most_common(1)[0][0]

    @property
    def tags(self) -> set[str]:
        return set(self.causes.values()) - {""}

    @property
    def share_with_their_cause(self) -> float:
        mains = map(self.main_cause, self.findings)
        return sum(bool(main) and self.causes[name] == main
                   for each, main in zip(self.findings, mains) for name in each.cases) / max(1, len(self.causes))

    @property
    def heading_none(self) -> set[str]:
        return self.tags - set(map(self.main_cause, self.findings))

    @property
    def unrecognised(self) -> set[str]:
        return self.tags - {like["tag"] for each in self.findings for like in each.looks_like
                            if like["tag"] == self.main_cause(each)}

    def missed_aims(self) -> list[str]:
        return [*(f"{tag} heads no finding" for tag in sorted(self.heading_none)),
                *(f"no finding of {tag} looks like it" for tag in sorted(self.unrecognised - self.heading_none)),
                *(["fewer than 95% of the failures lie with their cause"] * (self.share_with_their_cause < 0.95)),
                *(["more than twice as many findings as causes"] * (len(self.findings) > 2 * len(self.tags)))]

    def __str__(self) -> str:
        return "\n".join([
            *(f"{self.main_cause(each) or '(no known cause)'}: {each.title} [{len(each.cases)}]"
              for each in self.findings),
            f"{len(self.causes)} failures with {len(self.tags)} causes make {len(self.findings)} findings. "
            f"{self.share_with_their_cause:.1%} lie in a finding whose main cause is theirs.",
            *(f"Missed: {aim}" for aim in self.missed_aims())])


def measure(stored: Path | None) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        if not stored:
            run_suite(Path(scratch), "--no-expectations")
        print(Sorting.of(stored or Path(scratch)))
