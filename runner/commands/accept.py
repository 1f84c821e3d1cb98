"""Writes what some runs did as an accepted file."""
from __future__ import annotations

import dataclasses
import os
from collections import Counter
from pathlib import Path
from typing import Iterator, Mapping, Sequence

from ..base.errors import EXIT_OK, CannotRun
from ..base.text import count
from ..choosing.catalog import group_of
from ..findings.finding import find
from ..judging.accepted import MARK, VERSION, Gate, Line, load_accepted
from ..judging.conditions import DataCondition
from ..judging.judge import AFTER_THE_LAST_CASE
from ..judging.name_sets import condense
from ..reports.skip_reasons import ON_SKIP_LIST
from ..results.caveats import refuse_mixed_data
from ..results.result import Result, Status
from ..results.stored_run import StoredRun

_RACY_SHARE = 0.1  # of a finding's cases that were seen to come and go, for all of them to be taken for a race
_STATUS_OF_KIND = {"suspect": Status.WARN, "hang": Status.TIMEOUT, "crash": Status.CRASH, "lost": Status.CRASH}
_MOST_SKIPS_NAMED = 200  # in a group
_RACES = "Known races, which may pass or fail"
_LAST = {Status.PASS: "These pass.", Status.SKIP: "These skip."}


def _did(result: Result) -> Status:
    """Whatever was expected of it."""
    if result.status.flaky or result.status is Status.EXPECTED_FAIL or result.status.broken:
        record = result.facts()
        return Status.FAIL if record.in_second_process else _STATUS_OF_KIND.get(record.kind, Status.FAIL)
    if result.status is Status.NOW_PASSES:
        return Status.WARN if result.record else Status.PASS
    return Status.SKIP if result.status.skipped else result.status


def _steady(result: Result) -> Result:
    """Shrinking depends on the clock, and most damage on earlier cases. The headings must depend on neither."""
    if _did(result) in _LAST:
        return dataclasses.replace(result, status=_did(result))
    record = dataclasses.replace(result.facts(), script="", shrunk=False, damage="")
    return dataclasses.replace(result, status=_did(result), record=record, objection="", attempts=[])


def _lines_of(runs: Sequence[StoredRun]) -> Iterator[Line]:
    seen: dict[str, list[Result]] = {}
    for result in (each for run in runs for each in run.results()):
        if result.status is not Status.MISSING and result.message != ON_SKIP_LIST:
            seen.setdefault(result.name, []).append(result)
    known_races = {name: each.varies[1:] for name, results in seen.items() for each in results
                   if each.varies[:1] == [Status.KNOWN_FLAKE.value]}
    yield from (Line(name, Status.KNOWN_FLAKE, symptom, _RACES)
                for name, symptoms in known_races.items() for symptom in symptoms)
    wrong = {name: [each for each in results if _did(each) not in _LAST]
             for name, results in seen.items() if name not in known_races}
    racy = {name for name, results in wrong.items() if results and (
        len(results) < len(seen[name]) or any(each.status.flaky or Status.PASS in each.attempts for each in results))}
    for finding in find((_steady((results or seen[name])[0]) for name, results in sorted(wrong.items())),
                        lambda result: result.status not in _LAST):
        race = len(racy.intersection(finding.cases)) >= _RACY_SHARE * len(finding.cases)
        for result in (each for name in finding.cases for each in wrong[name]):
            if race or result.name in racy:
                yield Line(result.name, Status.KNOWN_FLAKE, result.facts().symptom(coarse=True), finding.title)
            elif result.varies:
                yield from (Line(result.name, Status.EXPECTED_FAIL, each, finding.title) for each in result.varies[1:])
            else:
                yield Line(result.name, _did(result), result.facts().symptom(), finding.title)
    yield from (Line(name, _did(each)) for name, results in wrong.items() if not results for each in seen[name])
    yield from (Line(AFTER_THE_LAST_CASE, Status.KNOWN_FLAKE, run.info.bad_exit, "A worker ends badly")
                for run in runs if run.info.bad_exit)


def _with_earlier(lines: list[Line], path: Path, no_data: bool) -> list[Line]:
    """A part of a run must not cost the file its other cases, nor the patterns that a person has added."""
    earlier = load_accepted(path)
    refuse_mixed_data({str(path): earlier.no_data, "the run": no_data})
    gate, names = Gate(earlier.lines), {line.names.lower() for line in lines}
    return [*lines, *gate.patterns, *(line for name, each in gate.named.items() if name not in names for line in each)]


def _with_short_skips(lines: list[Line], group_sizes: Mapping[str, int]) -> list[Line]:
    """Skips are named only to tell them from a later release's cases. For a whole group, its size does that."""
    cases = Counter(group_of(name) for name in {line.names for line in lines if "*" not in line.names})
    skips = Counter(group_of(line.names) for line in lines if line.status is Status.SKIP)
    short = {group for group, size in group_sizes.items() if cases[group] == size and skips[group] > _MOST_SKIPS_NAMED}
    return [*(line for line in lines if line.status is not Status.SKIP or group_of(line.names) not in short),
            *(Line(f"{group}.*", Status.SKIP, f"the others of {cases[group]} cases") for group in short)]


def _text(lines: Sequence[Line], no_data: bool) -> str:
    names: dict[tuple[bool, str, str, str], set[str]] = {}
    for line in lines:
        heading = _LAST.get(line.status, line.heading) or "Accepted by hand"
        names.setdefault((line.status in _LAST, heading, line.status.value, line.symptom), set()).add(line.names)
    rows = [f"{MARK} {VERSION}", *([str(DataCondition(judged=False))] if no_data else [])]
    last = ""
    for (_, heading, status, symptom), members in sorted(names.items()):
        rows += ["", f"# {heading}"] if heading != last else []
        last = heading
        patterns = sorted(name for name in members if "*" in name)
        # Without what a reader would take for the end of a cell, or of the line.
        cell = " ".join(symptom.replace('"', "'").replace(",", " ").split())
        rows += (",".join(filter(None, (each, status, cell))) for each in (*patterns, *condense(members - {*patterns})))
    return "\n".join(rows) + "\n"


def accept(paths: Sequence[Path], output: Path) -> int:
    runs = [StoredRun(path) for path in paths]
    refuse_mixed_data({str(path): run.info.no_data for path, run in zip(paths, runs)})
    for path, run in zip(paths, runs):
        if run.info.incomplete:
            raise CannotRun(f"{path} is incomplete ({run.info.incomplete}); finish the run first")
    lines = list(_lines_of(runs))
    if not any(line.status is not Status.SKIP for line in lines):
        raise CannotRun(f"no case ran in {paths[0]}, so there is nothing to accept")
    if output.exists() and output.stat().st_size:
        lines = _with_earlier(lines, output, runs[0].info.no_data)
    output.parent.mkdir(parents=True, exist_ok=True)
    partial = output.with_name(f".{output.name}.{os.getpid()}")
    partial.write_text(_text(_with_short_skips(lines, runs[0].info.group_sizes), runs[0].info.no_data), "utf-8")
    partial.replace(output)
    faulty = {line.names for line in lines if line.status not in _LAST}
    print(f"Wrote {output}: {count(len({line.names for line in lines}), 'case')}, of which {len(faulty)} may fail or "
          f"warn. Review it, and give it to runs as --accepted {output}.")
    return EXIT_OK
