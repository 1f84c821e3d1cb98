"""Whether results depend on the order of the cases, and whether a worker grows as it repeats them."""
from __future__ import annotations

import re
import selectors
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from runner.base.build import BUILD, ROOT, build
from runner.choosing.catalog import load_catalog
from runner.base.errors import CannotRun
from runner.results.stored_run import StoredRun
from runner.running.worker import Worker

_RUNS = 10


def _run(output: Path, *options: str) -> StoredRun:
    done = subprocess.run([sys.executable, ROOT / "run_tests.py", "-j2", "--output", output, *options],
                          capture_output=True, text=True, check=False)
    if not (output / "results.json").exists():
        raise CannotRun(f"the suite did not run:\n{done.stdout}{done.stderr}")
    return StoredRun(output)


def shuffled_runs() -> None:
    with tempfile.TemporaryDirectory() as folder:
        plain = {result.name: result.status for result in _run(Path(folder, "plain")).results()}
        for seed in range(1, _RUNS + 1):
            changes = [f"  {result.name}: {plain[result.name].value} -> {result.status.value}"
                       for result in _run(Path(folder, str(seed)), f"--shuffle={seed}").results()
                       if result.status is not plain[result.name]]
            print(f"seed {seed}: {len(changes)} of {len(plain)} statuses differ from the unshuffled run's",
                  *changes, sep="\n", flush=True)


def _next_report(worker: Worker, selector: selectors.BaseSelector) -> dict[str, Any]:
    while not worker.reports:
        if worker.closed:
            raise CannotRun(f"the worker died:\n{worker.take_output()}")
        for key, _ in selector.select():
            key.data()
    return worker.reports.pop()


def _megabytes(pid: int, key: str) -> int:
    found = re.search(rf"^{key}:\s*(\d+)", Path(f"/proc/{pid}/status").read_text(encoding="utf-8"), re.MULTILINE)
    assert found
    return int(found[1]) // 1024


def memory_over_repeats() -> None:
    build("interop-tests")
    command = [str(BUILD / "interop-tests")]
    with tempfile.TemporaryDirectory() as folder:
        # A crash would give us a fresh worker.
        fatal = {result.name for result in _run(Path(folder)).results() if "the worker" in result.message}
    names = [name for name in load_catalog(command).names() if name not in fatal]
    print(f"One worker runs {len(names)} cases, all but the {len(fatal)} that crash the driver.")
    with selectors.DefaultSelector() as selector:
        worker = Worker(command, selector)
        try:
            _next_report(worker, selector)
            for repeat in range(1, _RUNS + 1):
                for name in names:
                    worker.send({"case": name})
                    _next_report(worker, selector)
                print(f"repeat {repeat:2}: {_megabytes(worker.pid, 'VmRSS')} MB resident, "
                      f"{_megabytes(worker.pid, 'VmHWM')} MB at most so far", flush=True)
        finally:
            worker.kill()
