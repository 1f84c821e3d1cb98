"""Writes every report of a run."""
from __future__ import annotations

from ..findings.finding import Finding, find
from .html_report import write_html
from ..results.journal import Journal
from .junit import write_junit
from ..results.output_folder import OutputFolder
from ..results.result import RunInfo, Status
from .results_json import write_results_json


def write_reports(folder: OutputFolder, journal: Journal, info: RunInfo) -> list[Finding]:
    info.unproven_races = journal.unproven_races
    findings = find(journal.outline()) if journal.unexpected or journal.counts[Status.FLAKE] else []
    with folder.replacing("results.csv") as results, folder.replacing("failures.csv") as failures:
        for name, row in sorted(journal.rows.items()):
            results.write(f"{name},{row.status.value},{row.seconds:.6f}\n")
            if row.unexpected:
                failures.write(f"{name},{row.status.value}\n")
    with folder.replacing("junit.xml") as file:
        write_junit(file, journal, info, folder.path)
    with folder.replacing("results.json") as file:
        write_results_json(file, journal, info, findings)
    with folder.replacing("index.html") as file:
        write_html(file, journal, info, findings, folder.path)
    return findings
