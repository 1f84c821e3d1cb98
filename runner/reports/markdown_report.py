"""Findings as Markdown for a driver's tracker.

What a driver or a stored run supplies stands only in code, where no tracker looks for markup, mentions or commands.
"""
from __future__ import annotations

import re
import shlex
import sys
from pathlib import Path
from typing import Iterator

from ..base.build import PROGRAM
from ..choosing.catalog import group_of
from ..results.caveats import caveats
from ..base.errors import EXIT_OK, CannotRun
from ..findings.finding import Finding, find
from ..results.output_folder import attachment_path
from ..results.result import Result, RunInfo
from ..results.stored_run import StoredRun
from ..base.text import count, from_bytes, printable

_CASES_LISTED = 20
_LONGEST_MESSAGE = 12_000


def _ticks(text: str, fewest: int) -> str:
    return "`" * max([fewest, *(len(run) + 1 for run in re.findall("`+", text))])


def _code(text: str) -> str:
    text = " ".join(printable(text).split())
    return f"{_ticks(text, 1)} {text} {_ticks(text, 1)}" if "`" in text or not text else f"`{text}`"


def _block(text: str, language: str = "text") -> str:
    return f"{_ticks(text, 3)}{language}\n{printable(text)}\n{_ticks(text, 3)}"


def _drivers(info: RunInfo) -> str:
    return "\n".join([*(f"- {title}: " + _code(f"{info.drivers[api]['name']}; {info.drivers[api]['driver']}")
                        for api, title in (("vulkan", "Vulkan"), ("gl", "GL"), ("cl", "OpenCL"))
                        if api in info.drivers),
                      *(f"- Library: {_code(f'{path} {build}')}" for path, build in info.libraries.items()),
                      *([f"- Environment: {_code(shlex.join(map('='.join, info.environment.items())))}"]
                        if info.environment else []),
                      f"- Handover: {_code(info.handover)}",
                      *(f"- {caveat}" for caveat in caveats(info).values()),
                      *([f"- The run is incomplete: {_code(info.incomplete)}"] if info.incomplete else [])])


def _paragraphs(number: int, finding: Finding, simplest: Result, run: StoredRun) -> Iterator[str]:
    group, info = group_of(simplest.name), run.info
    yield f"## Finding {number}: {_code(finding.title)}"
    yield "Found by interop-suite, which tests the sharing of memory and synchronisation with Vulkan."
    yield from ("### Drivers", _drivers(info), "### Rule")
    if info.rules.get(group):
        yield f"The group {_code(group)} checks:"
        yield "\n".join(f"- {_code(rule)}" for rule in info.rules[group])
    else:
        yield _code(f"{PROGRAM} --describe -t '^{group}[.]'") + " prints the rules that the group checks."
    yield from ("### Symptom", _code(finding.symptom))
    yield f"The simplest case is {_code(simplest.name)}, with the status {_code(simplest.status.value)}:"
    text = simplest.explain()
    yield _block(text if len(text) <= _LONGEST_MESSAGE else text[:_LONGEST_MESSAGE] + "\n...")
    for like in finding.looks_like:
        yield (f"This looks like the documented fault {_code(like['tag'])} (the suite's {_code(like['link'])}), "
               f"though the cause may differ here: {_code(like['cause'])}")
    if calls := simplest.facts().calls:
        yield from ("### The calls that led to it", _block("\n".join(calls)))
    yield "### Scope"
    yield "\n".join(f"- {title}: {_code(text)}" for title, text in (
        (count(len(finding.cases), "case"), finding.scope), ("Their neighbours", finding.neighbours),
        ("The nearest case that passes", finding.nearest_pass)) if text)
    if len(finding.cases) > 1:
        more = len(finding.cases) - _CASES_LISTED
        yield _block("\n".join([*finding.cases[:_CASES_LISTED], *([f"... and {more} more"] if more > 0 else [])]))
    yield from ("### To reproduce", _block(info.command_for(simplest.name), "sh"))
    if script := attachment_path(run.path.parent, simplest.script):
        yield f"Or save this script, and give it to {_code(f'{PROGRAM} --replay')}:"
        yield _block(from_bytes(script.read_bytes()).strip())


def report(results: Path, only: int | None) -> int:
    run = StoredRun(results)
    findings = find(run.results())  # afresh, so that results from before there were findings have them too
    if only and only > len(findings):
        raise CannotRun(f"{run.path} has {count(len(findings), 'finding')}, and so no number {only}")
    if not findings:
        print(f"{run.path} has no unexpected results; a run with --no-expectations also reports known faults",
              file=sys.stderr)
        return EXIT_OK
    wanted = {finding.simplest for finding in findings}
    simplest = {result.name: result for result in run.results() if result.name in wanted}
    try:
        print("\n\n".join(text for number, each in enumerate(findings, start=1) if only in (None, number)
                          for text in _paragraphs(number, each, simplest[each.simplest], run)))
    except (KeyError, TypeError, AttributeError) as error:
        raise CannotRun(f"{run.path}: the description of the run is damaged: {error!r}") from error
    return EXIT_OK
