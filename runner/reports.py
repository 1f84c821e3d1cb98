"""Writes every report of a run, and its summary."""
from __future__ import annotations

import itertools
import textwrap

from .errors import EXIT_CANNOT_RUN, EXIT_OK, EXIT_UNEXPECTED
from .html_report import write_html
from .journal import Journal
from .junit import write_junit
from .output_folder import OutputFolder
from .progress import tally
from .results import RunInfo, Status
from .results_json import write_results_json
from .text import first_line

_EXPLAINED = 3
_EXPLANATION_LINES = 30
_LISTED = 20


def write_reports(folder: OutputFolder, journal: Journal, info: RunInfo) -> None:
    with folder.replacing("results.csv") as results, folder.replacing("failures.csv") as failures:
        for name, row in sorted(journal.rows.items()):
            results.write(f"{name},{row.status.value},{row.seconds:.6f}\n")
            if row.status.unexpected:
                failures.write(f"{name},{row.status.value}\n")
    with folder.replacing("junit.xml") as file:
        write_junit(file, journal, info, folder.path)
    with folder.replacing("results.json") as file:
        write_results_json(file, journal, info)
    with folder.replacing("index.html") as file:
        write_html(file, journal, info, folder.path)


def _print_unexpected(journal: Journal, info: RunInfo) -> None:
    names = (name for name, row in sorted(journal.rows.items()) if row.status.unexpected)
    for index, result in enumerate(map(journal.get, itertools.islice(names, _LISTED))):
        print(f"{result.status.value}: {result.name}")
        if index < _EXPLAINED:
            lines = result.explain(info).split("\n")
            if len(lines) > _EXPLANATION_LINES:
                lines[_EXPLANATION_LINES - 8:-7] = ["..."]
            print(textwrap.indent("\n".join(first_line(line, 600) for line in lines), "    "))
    if journal.unexpected > _LISTED:
        print(f"... and {journal.unexpected - _LISTED} more in failures.csv")


def summarize(folder: OutputFolder, journal: Journal, info: RunInfo) -> int:
    """Prints the end of a run, and returns its exit status."""
    _print_unexpected(journal, info)
    if info.expectations:
        print(f"Applied the known faults in {', '.join(info.expectations)}; --no-expectations reports them.")
    print(f"{tally(journal.counts)}. Reports are in {folder.path}")
    if info.incomplete:
        print(f"The run is incomplete ({info.incomplete}): {len(journal.rows)} of {info.selected} "
              "cases have a result.")
        return EXIT_UNEXPECTED
    if journal.counts[Status.SKIP] == len(journal.rows):
        reason = next(journal.results()).message if journal.rows else ""
        print(f"Every case was skipped, so nothing was tested. The first reason: {reason}")
        return EXIT_CANNOT_RUN
    return EXIT_UNEXPECTED if journal.unexpected else EXIT_OK
