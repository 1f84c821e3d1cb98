"""results.json: a whole run, for programs and for the other commands."""
from __future__ import annotations

import dataclasses
import json
from typing import Sequence, TextIO

from ..findings.finding import Finding
from ..results.caveats import caveats
from ..results.journal import Journal
from ..results.result import FORMAT_VERSION, RunInfo


def write_results_json(file: TextIO, journal: Journal, info: RunInfo, findings: Sequence[Finding]) -> None:
    head = {"format_version": FORMAT_VERSION, "complete": not info.incomplete, **dataclasses.asdict(info),
            "caveats": caveats(info),
            "counts": {status.value: count for status, count in journal.counts.items()},
            "findings": [finding.to_json() for finding in findings]}
    file.write(json.dumps(head, indent=1)[:-2] + ',\n "results": [')
    for index, result in enumerate(journal.results()):
        file.write(("," if index else "") + "\n  " + json.dumps(result.to_json()))
    file.write("\n ]\n}\n")
