"""What changed between two runs."""
from __future__ import annotations

from pathlib import Path

from ..results.caveats import caveats, refuse_mixed_data
from ..base.errors import EXIT_OK, EXIT_UNEXPECTED
from ..findings.finding import find
from ..reports.findings_screen import print_findings
from ..results.result import Status
from ..results.stored_run import StoredRun

# What the case did, whatever the baseline said of it.
_PASSING = (Status.PASS, Status.WARN, Status.NOW_PASSES)
_FAILING = (Status.FAIL, Status.CRASH, Status.TIMEOUT, Status.MISSING, Status.EXPECTED_FAIL)
_HEADINGS = ("Regressions", "Fixes", "New skips", "New flakes", "Other changes", "Only in the old run",
             "Only in the new run")


def _newly_doubtful(old: Status | None, new: Status) -> bool:
    """Whether a Warn or a Flake is worse than what the case did before."""
    if new not in (Status.WARN, Status.FLAKE):
        return False
    return old is None or not (old is new or old.flaky or old in _FAILING)


def classify(old: Status | None, new: Status | None, strict: bool = False) -> str | None:
    if new is None:
        return "Only in the old run"
    if old is Status.MISSING and new not in _FAILING or new is Status.MISSING and old in _FAILING:
        return None if old is new else "Other changes"  # one of the runs says nothing of the case
    if new in _FAILING and old not in _FAILING or strict and _newly_doubtful(old, new):
        return "Regressions"
    if old is None:
        return "Only in the new run"
    if new in _PASSING and old in _FAILING:
        return "Fixes"
    if new.skipped:
        return None if old.skipped else "New skips"
    if new.flaky:
        return None if old.flaky else "New flakes"
    if old in (Status.FAIL, Status.EXPECTED_FAIL) and new in (Status.CRASH, Status.TIMEOUT):
        return "Regressions"
    only_the_baseline = bool({old, new} & {Status.EXPECTED_FAIL, Status.NOW_PASSES}) and (
        (old in _FAILING) == (new in _FAILING) and not old.skipped)
    return None if old is new or only_the_baseline else "Other changes"


def _statuses(path: Path, run: StoredRun) -> dict[str, Status]:
    if run.info.incomplete:
        print(f"Note: {path} is incomplete ({run.info.incomplete})")
    for caveat in caveats(run.info).values():
        print(f"Note: {path}: {caveat}")
    return {result.name: result.status for result in run.results()}


def _changed_symptoms(old_run: StoredRun, new_run: StoredRun) -> dict[str, str]:
    """Of the cases that fail in both runs, if both have records."""
    known = {each.name: each.varies[1:] or [each.record.symptom()] for each in old_run.results()
             if each.record and each.status in _FAILING and each.status is not Status.MISSING}
    return {each.name: f", now: {each.record.symptom()}" for each in new_run.results()
            if each.record and each.status in _FAILING and each.status is not Status.MISSING
            and each.name in known and not each.record.shows(known[each.name])}


def compare(old_path: Path, new_path: Path, strict: bool) -> int:
    old_run, new_run = StoredRun(old_path), StoredRun(new_path)
    refuse_mixed_data({str(old_path): old_run.info.no_data, str(new_path): new_run.info.no_data})
    old, new = _statuses(old_path, old_run), _statuses(new_path, new_run)
    changed = _changed_symptoms(old_run, new_run)
    changes: dict[str, list[str]] = {heading: [] for heading in _HEADINGS}
    regressed = set()
    for name in sorted(old.keys() | new.keys()):
        if heading := "Regressions" if name in changed else classify(old.get(name), new.get(name), strict):
            before, after = (run[name].value if name in run else "absent" for run in (old, new))
            changes[heading].append(f"  {name}: {before} -> {after}{changed.get(name, '')}")
            regressed.update([name] if heading == "Regressions" else [])
    for index, (heading, lines) in enumerate(changes.items()):
        if lines or index < 3:
            print(f"{heading}: {len(lines)}", *lines, sep="\n")
    print_findings(find(new_run.results(), lambda result: result.name in regressed), "regression")
    return EXIT_UNEXPECTED if changes["Regressions"] or strict and changes["New skips"] else EXIT_OK
