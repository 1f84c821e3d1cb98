"""junit.xml, within what GitLab accepts."""
from __future__ import annotations

import itertools
import os
from pathlib import Path
from typing import Collection, TextIO
from xml.sax.saxutils import escape, quoteattr

from ..choosing.catalog import group_of
from ..results.caveats import caveats
from ..results.journal import Journal, Row
from ..results.result import Result, RunInfo, Status
from ..base.text import first_line

LARGEST_FILE = 29_000_000

_ELEMENTS = {Status.FAIL: "failure", Status.NOW_PASSES: "failure", Status.NOW_SKIPS: "failure",
             Status.CRASH: "error", Status.TIMEOUT: "error", Status.MISSING: "error",
             Status.SKIP: "skipped", Status.EXPECTED_FAIL: "skipped"}
_MARKUP_PER_CASE = 140


def _element(row: Row | Result) -> str | None:
    return "failure" if row.unexpected and not row.status.unexpected else _ELEMENTS.get(row.status)


def _counts(rows: Collection[Row], extra_errors: int = 0) -> str:
    elements = [_element(row) for row in rows]
    seconds = sum(row.seconds for row in rows)
    return (f'tests="{len(rows) + extra_errors}" failures="{elements.count("failure")}" '
            f'errors="{elements.count("error") + extra_errors}" '
            f'skipped="{elements.count("skipped")}" time="{seconds:.3f}"')


class _Writer:
    def __init__(self, file: TextIO, journal: Journal, info: RunInfo, folder: Path) -> None:
        self._file, self._journal, self._info = file, journal, info
        # GitLab looks for attachments from the project's folder.
        self._folder = os.path.relpath(folder, os.environ.get("CI_PROJECT_DIR", "."))
        room = LARGEST_FILE - sum(len(name) + _MARKUP_PER_CASE for name in journal.rows)
        # Skips and expected failures must not use up the room of what needs attention.
        self._room = {True: room // 2, False: room // 2}

    def suite(self, group: str, names: list[str]) -> None:
        counts = _counts([self._journal.rows[name] for name in names])
        self._file.write(f"<testsuite name={quoteattr(group)} {counts}>\n<properties>\n")
        properties = {f"{api}.{key}": value for api, identity in self._info.drivers.items()
                      for key, value in identity.items()}
        for key, value in {**properties, "handover": self._info.handover, **caveats(self._info)}.items():
            self._file.write(f"<property name={quoteattr(key)} value={quoteattr(value)}/>\n")
        self._file.write("</properties>\n")
        for name in names:
            self._case(group, self._journal.get(name))
        self._file.write("</testsuite>\n")

    def _case(self, group: str, result: Result) -> None:
        element = _element(result)
        text = result.explain(self._info)
        summary = first_line(text if result.status is Status.SKIP else f"{result.status.value}: {text}")
        size = len(quoteattr(summary).encode()) + len(escape(text).encode()) if text else 0
        if size > self._room[result.unexpected]:
            text, summary = "", "see results.json"
        else:
            self._room[result.unexpected] -= size
        # GitLab shows only the first.
        pictures = sorted(result.pictures, key=lambda picture: not picture.endswith(".difference.png"))
        body, out = "", [f"[[ATTACHMENT|{self._folder}/{picture}]]" for picture in pictures]
        if element:
            kind = "" if element == "skipped" else f' type="{result.status.value}"'
            body = f"<{element}{kind} message={quoteattr(summary)}>{escape(text)}</{element}>"
        elif text:
            # A driver's text must not be able to name an attachment.
            out.insert(0, f"{result.status.value}: {text}".replace("[[ATTACHMENT", "[ [ATTACHMENT"))
        if result.status.flaky and not element:
            # Maven Surefire's element, which other readers do not count as a failure.
            body = f'<flakyFailure type="{result.status.value}" message={quoteattr(summary)}/>'
        if out:
            body += "<system-out>\n" + escape("\n".join(out)) + "\n</system-out>"
        self._file.write(f"<testcase classname={quoteattr(group)} name={quoteattr(result.name)} "
                         f'time="{result.seconds:.3f}"' + (f">{body}</testcase>\n" if body else "/>\n"))


def write_junit(file: TextIO, journal: Journal, info: RunInfo, folder: Path) -> None:
    rows = journal.rows.values()
    errors = {name: text for name, text, holds in (
        ("incomplete", f"The run is incomplete ({info.incomplete}): {len(rows)} of {info.selected} cases have a "
         "result.", bool(info.incomplete)), ("exit", info.bad_exit, info.bad_exit_unexpected)) if holds}
    file.write('<?xml version="1.0" encoding="UTF-8"?>\n'
               f'<testsuites name="interop-suite" {_counts(rows, len(errors))}>\n')
    writer = _Writer(file, journal, info, folder)
    for group, names in itertools.groupby(sorted(journal.rows), key=group_of):
        writer.suite(group, list(names))
    if errors:
        file.write(f'<testsuite name="run" {_counts([], len(errors))}>\n')
        file.writelines(f'<testcase classname="run" name="run.{name}" time="0"><error message={quoteattr(text)}>'
                        f"{escape(text)}</error></testcase>\n" for name, text in errors.items())
        file.write("</testsuite>\n")
    file.write("</testsuites>\n")
