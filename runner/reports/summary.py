"""What the terminal says at the end of a run."""
from __future__ import annotations

import textwrap
from collections import Counter
from typing import NamedTuple, Sequence

from ..results.caveats import caveats
from ..base.errors import EXIT_CANNOT_RUN, EXIT_NOT_JUDGED, EXIT_OK, EXIT_UNEXPECTED
from ..findings.finding import Finding
from .findings_screen import print_findings
from ..results.journal import Journal
from ..results.output_folder import OutputFolder, attachment_path
from ..results.result import RunInfo, Status, tally
from .skip_reasons import notices
from ..base.text import first_line

_EXPLAINED = 3
_EXPLANATION_LINES = 30
_LISTED = 20


class Ending(NamedTuple):
    """A run's exit statuses."""
    usual: int
    bisecting: int

    def status(self, bisecting: bool = False) -> int:
        return self.bisecting if bisecting else self.usual


def _explain(journal: Journal, info: RunInfo, findings: Sequence[Finding]) -> None:
    for result in (journal.get(finding.simplest) for finding in findings[:_EXPLAINED] if not finding.only_flakes):
        print(f"{result.status.value}: {result.name}")
        lines = result.explain(info).split("\n")
        if len(lines) > _EXPLANATION_LINES:
            lines[_EXPLANATION_LINES - 8:-7] = ["..."]
        # The last line is the command, which is of no use in part.
        print(textwrap.indent("\n".join([*(first_line(line, 600) for line in lines[:-1]), lines[-1]]), "    "))


def _print_objections(journal: Journal) -> None:
    objected = Counter(row.status for row in journal.rows.values() if row.unexpected and not row.status.unexpected)
    if objected:
        print(f"This run's options make {tally(objected)} unexpected.")


def _print_trace(folder: OutputFolder, journal: Journal) -> None:
    """Of a run of one case."""
    for result in journal.results() if len(journal.rows) == 1 else ():
        if path := attachment_path(folder.path, result.trace):
            print(path.read_text("utf-8"))


def _print_flakes(journal: Journal) -> None:
    for status in (Status.FLAKE, Status.KNOWN_FLAKE):
        names = sorted(name for name, row in journal.rows.items() if row.status is status and not row.unexpected)
        for result in map(journal.get, names[:_LISTED]):
            print(f"{status.value}: {result.name} ({first_line(result.message)})")
        if len(names) > _LISTED:
            print(f"... and {len(names) - _LISTED} more in results.csv")


def summarize(folder: OutputFolder, journal: Journal, info: RunInfo, findings: Sequence[Finding]) -> Ending:
    """Prints the end of a run."""
    _print_trace(folder, journal)
    _print_flakes(journal)
    _explain(journal, info, findings)
    _print_objections(journal)
    for notice in notices(journal):
        print(notice)
    if info.expectations:
        print(f"Applied the known faults in {', '.join(info.expectations)}; --no-expectations reports them.")
    print_findings(findings)
    print(*caveats(info).values(), f"{tally(journal.counts)}. Reports are in {folder.path}", sep="\n")
    if info.bad_exit_unexpected:
        print(f"It is unexpected that {info.bad_exit}.")
    # A case for which no worker started says nothing, and a fix is nothing bad.
    missing = journal.counts[Status.MISSING]
    worse = info.bad_exit_unexpected or journal.unexpected > missing + journal.counts[Status.NOW_PASSES]
    usual = EXIT_UNEXPECTED if journal.unexpected or info.bad_exit_unexpected or info.incomplete else EXIT_OK
    nothing_ran = journal.counts[Status.SKIP] == len(journal.rows)
    if info.incomplete:
        print(f"The run is incomplete ({info.incomplete}): {len(journal.rows)} of {info.selected} "
              "cases have a result.")
    elif nothing_ran:
        reason = next(journal.results()).message if journal.rows else ""
        print(f"Every case was skipped, so nothing was tested. The first reason: {reason}")
        usual = usual or EXIT_CANNOT_RUN
    return Ending(usual, EXIT_UNEXPECTED if worse else
                  EXIT_NOT_JUDGED if info.incomplete or missing or nothing_ran else EXIT_OK)
