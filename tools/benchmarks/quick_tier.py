"""What --quick costs beside the whole suite, and what it catches."""
from __future__ import annotations

import csv
import os
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Mapping

from runner.base.build import ROOT, usable_cores
from runner.choosing.catalog import load_catalog
from runner.base.errors import CannotRun
from runner.judging.known_faults import KnownFaults, load_faults, tag_of
from runner.choosing.quick import quick_tier
from runner.results.result import Status
from runner.results.stored_run import StoredRun

from .causes import known_entries
from .runs import STACK_OPTIONS, binary, empty_caches, run_suite

_TURNS = 3


def beside_the_whole() -> None:
    """The quick tier is short, so it takes several turns, of which the median counts."""
    binary()
    seconds: dict[tuple[str, str], list[float]] = {}
    for tier in ["quick", "whole", *["quick"] * (_TURNS - 1)]:
        with tempfile.TemporaryDirectory() as folder:
            for state in ("cold", "warm"):
                started = time.monotonic()
                run_suite(Path(folder, state), "-j2", *["--quick"] * (tier == "quick"), env=empty_caches(folder))
                seconds.setdefault((tier, state), []).append(time.monotonic() - started)
    for state in ("cold", "warm"):
        quick, whole = sorted(seconds["quick", state])[_TURNS // 2], seconds["whole", state][0]
        print(f"{state}: --quick {quick:.1f} s, the whole suite {whole:.1f} s; 1 to {whole / quick:.1f}")


def _tell(kind: str, caught: Mapping[str, bool]) -> None:
    missed = sorted(name for name in caught if not caught[name])
    print(f"--quick catches {len(caught) - len(missed)} of {len(caught)} {kind} "
          f"({1 - len(missed) / len(caught):.0%}). It misses: {', '.join(missed) or 'none'}.", flush=True)


def _reported(folder: Path, with_warnings: bool = False) -> set[str]:
    return {result.name for result in StoredRun(folder).results()
            if result.status.broken or with_warnings and result.status is Status.WARN}


def _planted(listing: str) -> list[dict[str, str]]:
    with open(ROOT / "selftest/product" / listing, encoding="utf-8") as file:
        return [{"selection": "(history|operation)", "verdict": "Fail", **row} for row in csv.DictReader(file)
                if row.get("kind") != "allowed"]


def planted_faults() -> None:
    if os.environ.get("INTEROP_STACK") != "emulated":
        raise CannotRun("the planted faults need tools/stack emulated")
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(usable_cores()) as pool:
        run_suite(Path(scratch, "clean"), "--quick")
        anyway = _reported(Path(scratch, "clean"), True)

        def catches(fault: dict[str, str]) -> bool:
            # The fault's own selection is tried first only because that is faster.
            folder = Path(scratch, fault["name"])
            for narrowing in ((f"--include-tests=^{fault['selection']}",), ()):
                if (run_suite(folder, "--quick", "-j1", "--max-fails=1", "--shrink-seconds=0", *narrowing,
                              may_be_empty=bool(narrowing), env={"INTEROP_PLANT": fault["name"]})
                        and _reported(folder, fault["verdict"] == "Warn") - anyway):
                    return True
            return False

        for listing in ("planted_faults.csv", "planted_history.csv", "planted_ordering.csv", "planted_commands.csv"):
            faults = _planted(listing)
            _tell(f"faults of {listing}", dict(zip((fault["name"] for fault in faults), pool.map(catches, faults))))


def documented_faults() -> None:
    """On each stack that is quick to start. Of the other faults, only the names tell."""
    if os.environ.get("INTEROP_STACK"):
        raise CannotRun("this part chooses its own stacks, so run it without tools/stack")
    names = quick_tier(load_catalog([str(binary())]))
    caught: dict[str, bool] = {}
    with tempfile.TemporaryDirectory() as scratch:
        for stack, options in STACK_OPTIONS.items():
            subprocess.run([ROOT / "tools/stack", stack, "./run_tests.py", "--quick", *options,
                            "--output", Path(scratch, stack)], stdout=subprocess.DEVNULL, check=False)
            run = StoredRun(Path(scratch, stack))
            entries = known_entries(run)
            known = KnownFaults(entries)
            found = {tag_of(known.find(each.name)) for each in run.results() if each.status is Status.EXPECTED_FAIL}
            for tag in filter(None, map(tag_of, entries)):
                caught[tag] = caught.get(tag, False) or tag in found
    _tell(f"documented faults of {', '.join(STACK_OPTIONS)}", caught)
    named: dict[str, bool] = {}
    for fault in load_faults(ROOT / "expectations"):
        if fault.tag not in caught:
            named[fault.tag] = named.get(fault.tag, False) or any(map(KnownFaults(fault.entries).find, names))
    if named:
        _tell("documented faults of other stacks, to judge by their cases' names", named)
