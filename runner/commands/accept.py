"""Writes what some runs did as an accepted file."""
from __future__ import annotations

import dataclasses
import os
import re
from collections import Counter
from pathlib import Path
from typing import Iterator, Mapping, Sequence

from ..base.errors import EXIT_OK, CannotRun
from ..base.text import count
from ..choosing.catalog import group_of
from ..findings.finding import find
from ..judging.accepted import MARK, VERSION, Gate, Line, load_accepted
from ..judging.conditions import DataCondition
from ..judging.judge import BAD_EXIT
from ..judging.name_sets import condense
from ..reports.skip_reasons import ON_SKIP_LIST
from ..results.caveats import refuse_mixed_data
from ..results.result import Result, RunInfo, Status
from ..results.stored_run import StoredRun

_RACY_SHARE = 0.1  # of a finding's cases that were seen to come and go, for all of them to be taken for a race
_STATUS_OF_KIND = {"suspect": Status.WARN, "hang": Status.TIMEOUT, "crash": Status.CRASH, "lost": Status.CRASH}
_MOST_SKIPS_NAMED = 200  # in a group
_KNOWN_RACE = Status.KNOWN_FLAKE.value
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


def _is_racy(results: Sequence[Result]) -> bool:
    """It was seen to pass, and to go wrong."""
    return any(_did(each) not in _LAST for each in results) and any(
        _did(each) is Status.PASS or each.status.flaky or Status.PASS in each.attempts for each in results)


def _lines_for(name: str, results: Sequence[Result], race: bool, heading: str) -> Iterator[Line]:
    for result in results:
        status = _did(result)
        if status in _LAST:
            yield from [] if race and status is Status.PASS else [Line(name, status)]
        elif status is not Status.WARN and (race or result.varies):
            yield from (Line(name, Status.KNOWN_FLAKE if race else Status.EXPECTED_FAIL, symptom, heading)
                        for symptom in result.varies[1:] or [result.facts().symptom(coarse=True)])
        else:
            yield Line(name, status, result.facts().symptom(), heading)


def _lines_of(runs: Sequence[StoredRun]) -> Iterator[Line]:
    seen: dict[str, list[Result]] = {}
    for result in (each for run in runs for each in run.results() if each.message != ON_SKIP_LIST):
        seen.setdefault(result.name, []).append(result)
    for name, results in list(seen.items()):
        if symptoms := [text for each in results if each.varies[:1] == [_KNOWN_RACE] for text in each.varies[1:]]:
            yield from (Line(name, Status.KNOWN_FLAKE, symptom, _RACES) for symptom in symptoms)
            yield from _lines_for(name, seen.pop(name), True, _RACES)
    worst = (_steady(min(results, key=lambda each: _did(each) in _LAST)) for _, results in sorted(seen.items()))
    for finding in find(worst, lambda result: result.status not in _LAST):
        racy = {name for name in finding.cases if _is_racy(seen[name])}
        all_race = len(racy) >= max(2, _RACY_SHARE * len(finding.cases))
        for name in finding.cases:
            results = seen.pop(name)
            if not all_race and [(each.status, each.cause) for each in results] == [(Status.FLAKE, "")]:
                yield Line(name, Status.PASS)  # one occurrence must not become a lasting pardon
            else:
                yield from _lines_for(name, results, all_race or name in racy, finding.title)
    yield from (Line(name, _did(each)) for name, results in seen.items() for each in results)
    yield from (Line(BAD_EXIT, Status.KNOWN_FLAKE, run.info.bad_exit, "A worker dies outside any case")
                for run in runs if run.info.bad_exit)


def _whole_groups(lines: Sequence[Line], group_sizes: Mapping[str, int]) -> set[str]:
    cases = Counter(group_of(name) for name in {line.names for line in lines if "*" not in line.names})
    return {group for group, size in group_sizes.items() if cases[group] == size}


def _with_earlier(lines: list[Line], path: Path, info: RunInfo) -> list[Line]:
    """The file keeps the cases that the run lacks, its patterns, and its races, which a run need not show."""
    earlier = load_accepted(path)
    refuse_mixed_data({str(path): earlier.no_data, "the run": info.no_data})
    gate, names = Gate(earlier.lines), {line.names.lower() for line in lines}
    whole = _whole_groups(lines, info.group_sizes)
    kept = [*(line for line in gate.patterns if not (line.group_size and group_of(line.names) in whole)),
            *(line for name, each in gate.named.items() for line in each
              if line.status is Status.KNOWN_FLAKE or name not in names and group_of(name) not in whole)]
    races = {(line.names, line.symptom) for line in kept if line.status is Status.KNOWN_FLAKE}
    racy = {name for name, _ in races}
    return [*kept, *(line for line in lines if (line.names, _cell(line.symptom)) not in races
                     and not (line.status is Status.PASS and line.names in racy))]


def _cell(symptom: str) -> str:
    """Without what a reader would take for the end of a cell, or of the line."""
    return " ".join(re.sub('[",]', " ", symptom).split())


def _with_short_skips(lines: list[Line], group_sizes: Mapping[str, int]) -> list[Line]:
    """Skips are named only to tell them from a later release's cases. For a whole group, its size does that."""
    others = {line.names for line in lines if line.status is not Status.SKIP}
    skips = Counter(group_of(line.names) for line in lines if line.status is Status.SKIP)
    short = {group for group in _whole_groups(lines, group_sizes) if skips[group] > _MOST_SKIPS_NAMED}
    return [*(line for line in lines if line.names in others or group_of(line.names) not in short),
            *(Line(f"{group}.*", Status.SKIP, f"the others of {group_sizes[group]} cases") for group in short)]


def _text(lines: Sequence[Line], no_data: bool) -> str:
    names: dict[tuple[bool, str, str, str], set[str]] = {}
    for line in lines:
        heading = _LAST.get(line.status, line.heading) or "Accepted by hand"
        names.setdefault((line.status in _LAST, heading, line.status.value, _cell(line.symptom)),
                         set()).add(line.names)
    rows = [f"{MARK} {VERSION}", *([str(DataCondition(judged=False))] if no_data else [])]
    last = ""
    for (_, heading, status, symptom), members in sorted(names.items()):
        rows += ["", f"# {heading}"] if heading != last else []
        last = heading
        patterns = sorted(name for name in members if "*" in name)
        rows += (",".join(filter(None, (each, status, symptom)))
                 for each in (*patterns, *condense(members - {*patterns})))
    return "\n".join(rows) + "\n"


def accept(paths: Sequence[Path], output: Path) -> int:
    runs = [StoredRun(path) for path in paths]
    refuse_mixed_data({str(path): run.info.no_data for path, run in zip(paths, runs)})
    for path, run in zip(paths, runs):
        if run.info.incomplete:
            raise CannotRun(f"{path} is incomplete ({run.info.incomplete}); finish the run first")
        if lost := next((each.name for each in run.results() if each.status is Status.MISSING), None):
            raise CannotRun(f"{path}: no worker started for {lost}, so the run says nothing of it")
    lines = list(_lines_of(runs))
    if not any(line.status is not Status.SKIP for line in lines):
        raise CannotRun(f"no case ran in {paths[0]}, so there is nothing to accept")
    if output.exists() and output.stat().st_size:
        lines = _with_earlier(lines, output, runs[0].info)
    output.parent.mkdir(parents=True, exist_ok=True)
    partial = output.with_name(f".{output.name}.{os.getpid()}")
    try:
        partial.write_text(_text(_with_short_skips(lines, runs[0].info.group_sizes), runs[0].info.no_data), "utf-8")
        load_accepted(partial)  # damaged results must not cost the file
        partial.replace(output)
    finally:
        partial.unlink(missing_ok=True)
    faulty = {line.names for line in lines if line.status not in _LAST}
    print(f"Wrote {output}: {count(len({line.names for line in lines}), 'case')}, of which {len(faulty)} may fail or "
          f"warn. Review it, and give it to runs as --accepted {output}.")
    return EXIT_OK
