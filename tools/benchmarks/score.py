"""Piglit and this suite against the same planted faults of GL and EGL."""
from __future__ import annotations

import csv
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

from runner.base.build import BUILD, ROOT, build, usable_cores
from runner.base.errors import EXIT_OK, EXIT_UNEXPECTED, CannotRun
from runner.results.result import Status
from runner.results.stored_run import StoredRun

from . import piglit

_LONGEST_TEST = 60
_FAILURES = (Status.FAIL, Status.CRASH, Status.TIMEOUT)


@dataclass(frozen=True)
class _Score:
    fault: str
    reached: bool  # it had an effect while one of Piglit's tests ran
    piglit_failures: list[str]
    we_catch: bool


def piglit_results(fault: str = "", struck: Path = Path(os.devnull)) -> dict[str, str]:
    # Piglit's tests break rules of the emulated stack that no software driver enforces.
    environment = {**piglit.environment(), "INTEROP_EMULATED_LENIENT": "1", "INTEROP_PLANT": fault,
                   "INTEROP_PLANT_STRUCK": str(struck)}
    results = {}
    for name, command in piglit.interop_tests().items():
        try:
            output = subprocess.run(command, env=environment, capture_output=True, text=True, errors="replace",
                                    timeout=_LONGEST_TEST, check=False).stdout
            said = re.search(r'"result": "(\w+)"', output)
            results[name] = "fail" if re.search(r'"subtest".*"fail"', output) else said[1] if said else "crash"
        except subprocess.TimeoutExpired:
            results[name] = "timeout"
    return results


def _our_failures(fault: str, selections: Sequence[str], output: Path, *options: str) -> set[str]:
    done = subprocess.run([sys.executable, ROOT / "run_tests.py", "--binary", BUILD / "interop-tests", "-j1",
                           "--no-expectations", "--output", output, *options,
                           *(f"--include-tests=^{selection}" for selection in selections)],
                          env={**os.environ, "INTEROP_PLANT": fault}, capture_output=True, text=True, check=False)
    if done.returncode not in (EXIT_OK, EXIT_UNEXPECTED):
        raise CannotRun(f"the suite did not run with the fault '{fault}':\n{done.stdout}{done.stderr}")
    return {result.name for result in StoredRun(output).results() if result.status in _FAILURES}


def beside_piglit() -> None:
    if os.environ.get("INTEROP_STACK") != "next-emulated":
        raise CannotRun("the score needs tools/stack next-emulated")
    build("interop-tests")
    with open(ROOT / "selftest/product/planted_faults.csv", encoding="utf-8") as listing:
        selections = {row["name"]: row["selection"] for row in csv.DictReader(listing)
                      if row["name"].startswith(("gl-", "egl-")) and row["verdict"] == "Fail"}
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(usable_cores()) as pool:
        folder = Path(scratch)
        clean = piglit_results()
        usable = [name for name, result in clean.items() if result == "pass"]
        unusable = _our_failures("", list(selections.values()), folder / "clean")
        print("This is the emulated stack: the results test the suites, not a driver.\n"
              f"Without a fault, {len(usable)} of Piglit's {len(clean)} tests pass, and {len(unusable)} of our "
              "selected cases fail. Only what passes there counts.", flush=True)

        def score(fault: str) -> _Score:
            struck = folder / f"{fault}.struck"
            results = piglit_results(fault, struck)
            ours = _our_failures(fault, [selections[fault]], folder / fault, "--max-fails=1",
                                 f"--baseline={folder / 'clean/failures.csv'}")
            return _Score(fault, struck.exists(), [name for name in usable if results[name] not in ("pass", "skip")],
                          bool(ours - unusable))

        scores = list(pool.map(score, selections))
    print(f"{'fault':32} {'we':7} Piglit")
    for each in scores:
        theirs = ", ".join(each.piglit_failures) or ("misses" if each.reached else "never reaches it")
        print(f"{each.fault:32} {'catch' if each.we_catch else 'miss':7} {theirs}")
    for title, chosen in (("that Piglit reaches", [each for each in scores if each.reached]), ("in all", scores)):
        caught = sum(bool(each.piglit_failures) for each in chosen)
        print(f"Of the {len(chosen)} faults {title}, Piglit catches {caught} "
              f"and we catch {sum(each.we_catch for each in chosen)}.")
