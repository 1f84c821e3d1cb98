"""Drafts an expectations file from the failures of a finished run."""
from __future__ import annotations

import re
import textwrap
from collections import Counter
from pathlib import Path
from typing import Iterator, Mapping, Sequence

from ..base.build import IN_CHECKOUT, ROOT
from ..judging.conditions import (Condition, DataCondition, DriverCondition, EnvironmentCondition, FileCondition,
                                  literally)
from ..base.environment import CHIPS, MESA_SETTINGS, settings as settings_in
from ..base.errors import EXIT_OK, CannotRun
from ..judging.expectations import shipped_mesa
from ..findings.finding import Finding, find
from ..results.result import Result, RunInfo, Status
from ..results.stored_run import StoredRun
from ..base.text import first_line

_DRAFTED = (Status.FAIL, Status.CRASH, Status.TIMEOUT)
_LEFT_OUT = (Status.EXPECTED_FAIL, Status.FLAKE, Status.KNOWN_FLAKE, Status.MISSING, Status.NOW_PASSES,
             Status.NOW_SKIPS)


def _identify(info: RunInfo) -> tuple[str, Sequence[Condition]]:
    """The file's name, and its conditions."""
    mesa = shipped_mesa(info.drivers, info.environment)
    settings = settings_in(info.environment)
    conditions: list[Condition]
    if mesa:
        # Another driver's chip, left over in the shell, has no effect on this one.
        settings = {name: value for name, value in settings.items()
                    if name in MESA_SETTINGS or name == CHIPS.get(mesa.driver)}
        words = [mesa.driver, mesa.version, *(Path(path).name for path in info.device_files)]
        conditions = [*mesa.conditions, *map(FileCondition, info.device_files)]
    else:
        # Of other drivers we cannot tell which words matter, so all must match.
        words = [f"{info.drivers['gl']['name']} {info.drivers['gl']['driver']}"[:100]]
        conditions = [DriverCondition(api, field, literally(identity[field]))
                      for api, identity in sorted(info.drivers.items()) for field in ("name", "driver")]
    for name, value in settings.items():
        words.append(f"{name} {value}" if name in MESA_SETTINGS else value)
        conditions.append(EnvironmentCondition(name, literally(value)))
    if info.no_data:
        words.append("no-data")
        conditions.append(DataCondition(judged=False))
    return "-".join(re.findall(r"[a-z0-9.]+", " ".join(words).lower())) + ".csv", conditions


def _entry(result: Result) -> str:
    either = set(result.attempts) == {Status.FAIL, Status.CRASH}
    return f"{result.name},{(Status.EXPECTED_FAIL if either else result.status).value}"


def _lines(findings: Sequence[Finding], failures: Mapping[str, Result]) -> Iterator[str]:
    for finding in findings:
        yield ""
        yield "# The cause is still to be traced."
        texts = [finding.title, finding.summary, *(f"It looks like {like['tag']}." for like in finding.looks_like),
                 f"The simplest case says: {first_line(failures[finding.simplest].facts().sentence) or 'nothing'}"]
        # Indented, so that no message can pass for a condition.
        yield from (f"#   {line}" for text in texts for line in textwrap.wrap(text, 100, break_on_hyphens=False))
        yield from (_entry(failures[name]) for name in finding.cases)


def draft_expectations(results: Path, output: Path | None) -> int:
    run = StoredRun(results)
    if run.info.incomplete:
        raise CannotRun(f"{results} is incomplete ({run.info.incomplete}); finish the run first")
    try:
        name, conditions = _identify(run.info)
    except (KeyError, TypeError, AttributeError) as error:
        raise CannotRun(f"{run.path}: the drivers' identity is damaged: {error!r}") from error
    failures = {result.name: result for result in run.results() if result.status in _DRAFTED}
    groups = find(run.results(), lambda result: result.name in failures)
    shipped = ROOT / "expectations"
    path = output or (shipped / name if IN_CHECKOUT else Path(name))
    try:
        with open(path, "x", encoding="utf-8") as file:
            file.writelines(f"{line}\n" for line in (*conditions, *_lines(groups, failures)))
    except FileExistsError as error:
        raise CannotRun(f"{path} exists, and a draft never replaces a file; --output names another") from error
    print(f"Wrote {path}: {len(failures)} of {run.info.selected} cases, in {len(groups)} groups. "
          "Trace each group's cause before you rely on it: the fault may be the suite's.")
    left_out = Counter(result.status.value for result in run.results() if result.status in _LEFT_OUT)
    if left_out:
        print("Left out: " + ", ".join(f"{count} {status}" for status, count in sorted(left_out.items())))
    if path.resolve().parent != shipped.resolve() or path.suffix != ".csv":
        print(f"Runs apply it once it is a .csv file in {shipped}; until then, give it as --baseline.")
    return EXIT_OK
