"""The runner's own time and memory as the results grow, over a binary that does nothing."""
from __future__ import annotations

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from runner.base.build import ROOT
from runner.findings.finding import find
from runner.results.result import Result, Status

# Runs the runner, and then prints its own use without its workers'.
_MEASURED = """\
import resource, sys
from runner.commands.cli import main
main(sys.argv[1:])
use = resource.getrusage(resource.RUSAGE_SELF)
print(use.ru_utime + use.ru_stime, use.ru_maxrss / 1024)
"""
_BEHAVIOURS = ["pass"] * 15 + ["skip"] * 4 + ["fail"]


def _run_once(folder: Path) -> tuple[float, float]:
    output = subprocess.run(
        [sys.executable, "-c", _MEASURED, "--binary", ROOT / "selftest/fake_binary.py", "--output", folder / "out"],
        cwd=ROOT, env={**os.environ, "FAKE_CASES": str(folder / "cases")}, capture_output=True, text=True, check=True)
    seconds, megabytes = output.stdout.split()[-2:]
    return float(seconds), float(megabytes)


def _seconds_to_group(count: int) -> float:
    """Harder than the run above: ten faults with one symptom, and failures without a pattern, with forty."""
    results = []
    for i in range(count):
        name = f"group{i % 12}.R{i % 67}_UNORM/{('optimal', 'linear')[i // 12 % 2]}/way{i % 53}/s{i:06}"
        message = "GL read wrong data" if i % 53 < 10 else f"error {i % 40}" if i % 41 == 0 else ""
        results.append(Result(name, Status.FAIL if message else Status.PASS, message=message))
    started = time.process_time()
    find(results)
    return time.process_time() - started


def measure() -> None:
    print("results  CPU seconds  us a result  peak MB  us a result to group many faults")
    for count in (10_000, 30_000, 100_000):
        with tempfile.TemporaryDirectory() as name:
            Path(name, "cases").write_text("\n".join(
                f"group{i * 12 // count}.R{i // 100}G8B8A8_UNORM/optimal/gles/variant{i}/{_BEHAVIOURS[i % 20]}"
                for i in range(count)))
            runs = [_run_once(Path(name)) for _ in range(3)]
        seconds, megabytes = (statistics.median(run[i] for run in runs) for i in (0, 1))
        print(f"{count:7}  {seconds:11.2f}  {seconds / count * 1e6:11.0f}  {megabytes:7.0f}  "
              f"{_seconds_to_group(count) / count * 1e6:11.0f}", flush=True)
