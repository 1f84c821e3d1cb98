"""Runs cases on the Mesa that has probes, with the runner's own workers, judge and reruns."""
from __future__ import annotations

import dataclasses
import hashlib
import itertools
import json
import mmap
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Collection, Mapping, NamedTuple, Sequence

from runner.base.build import ROOT
from runner.base.errors import CannotRun
from runner.choosing.catalog import load_catalog, uses_opencl
from runner.choosing.quick import quick_tier
from runner.choosing.selection import Filters, select
from runner.judging import expectations, rerun
from runner.judging.accepted import load_accepted
from runner.judging.judge import BAD_EXIT, Judge, UserLists
from runner.judging.known_faults import entries_with_symptoms
from runner.results.result import FORMAT_VERSION, Result, RunInfo, Status, tally
from runner.running.pool import Pool

from ..runs import binary
from .build import STACKS, ProbedMesa
from .probes import CHANGED, LIMIT, REACHED

_TIMEOUT = 10.0
_MOST_CRASHES = 300  # of the cases that are known to crash. Each costs a worker, and zink has thousands.


class Trace(NamedTuple):
    """What a case did without a mutant. Bit 8n of a number belongs to probe n."""
    reached: int = 0
    changed: int = 0
    seconds: float = 0.0


def has(bits: int, probe: int) -> bool:
    return bool(bits >> 8 * probe & 1)


class _Client:
    """Without `marks` it stops at the first unexpected result."""

    def __init__(self, judge: Judge, marks: mmap.mmap | None = None) -> None:
        self._judge, self._marks, self._since = judge, marks, time.monotonic()
        self._attempts: list[rerun.Attempt] = []
        self._ones = int.from_bytes(b"\1" * LIMIT, "little")
        self.results: list[Result] = []
        self.traces: dict[str, Trace] = {}  # under "", what happened between cases

    def take_marks(self, name: str) -> None:
        if self._marks:
            bits, self._marks[:] = int.from_bytes(self._marks, "little"), bytes(LIMIT)
            old, now = self.traces.get(name, Trace()), time.monotonic()
            self.traces[name] = Trace(old.reached | bits // REACHED & self._ones,
                                      old.changed | bits // CHANGED & self._ones, old.seconds + now - self._since)
            if name:  # the start of a worker counts as the time of its first case
                self._since = now

    def request(self, name: str) -> dict[str, Any]:
        self.take_marks("")
        return {"case": name}

    def spoils_worker(self, result: Result) -> bool:
        return result.status is not Status.SKIP and self._judge.may_damage_worker(result.name)

    def finished(self, result: Result, pictures: dict[str, bytes], calls: list[str]) -> bool:
        self.take_marks(result.name)
        self._attempts.append(rerun.Attempt(result.status, result, pictures))
        if result.status is not Status.MISSING:
            self._judge.apply(result)
        if rerun.wants_another(self._attempts):
            return True
        result, self._attempts = rerun.conclude(self._attempts).result, []
        self._judge.conclude(result)
        self.results.append(result)
        return False

    def keep_going(self) -> bool:
        return bool(self._marks) or not (self.results and self.results[-1].unexpected)


def _suite() -> list[str]:
    return [str(binary()), "--formats-csv", str(ROOT / "formats.csv")]


def _run(pool: Pool, names: Sequence[str], client: _Client) -> None:
    for _, together in itertools.groupby(names, uses_opencl):  # as the runner does, on fresh workers
        pool.run(list(together), client)


def _with_few_crashes(cases: Sequence[str], judge: Judge) -> list[str]:
    crashing = [case for case in cases if (entry := judge.expected(case)) and entry.status is Status.CRASH]
    left_out = {*crashing} - {*crashing[::len(crashing) // _MOST_CRASHES + 1]}
    return [case for case in cases if case not in left_out]


class Stack:
    """A clean run of the cases, which is kept for the same binary and drivers, and the gate that it gives."""

    def __init__(self, name: str, mesa: ProbedMesa, cases: Sequence[str]) -> None:
        self.name, self._variables = name, mesa.variables(name)
        key = hashlib.sha256(binary().read_bytes() + repr((mesa.digest, cases)).encode()).hexdigest()[:12]
        folder = mesa.folder / "runs" / f"{name}-{key}"
        if not (folder / "traces.json").exists():
            folder.mkdir(parents=True, exist_ok=True)
            self._record(cases, folder)
        stored = json.loads((folder / "traces.json").read_bytes())
        numbers = [int(each, 16) for each in stored["bits"]]
        self.traces = {case: Trace(numbers[reached], numbers[changed], seconds)
                       for case, (reached, changed, seconds) in stored["cases"].items()}
        self.between_cases = self.traces.pop("")
        results = json.loads((folder / "results.json").read_bytes())["results"]
        self._passing = {each["name"] for each in results if each["status"] == Status.PASS.value}
        self._judge = Judge(UserLists(accepted=load_accepted(folder / "accepted.txt")))

    def _pool(self, variables: Mapping[str, str]) -> Pool:
        settings = (f"{name}={value}" for name, value in {**self._variables, **variables}.items())
        return Pool(["env", *settings, *_suite()], 1, _TIMEOUT)

    def _record(self, cases: Sequence[str], folder: Path) -> None:
        with tempfile.NamedTemporaryFile() as file, self._pool({"INTEROP_MARKS": file.name}) as pool:
            file.truncate(LIMIT)
            greeting = pool.start()
            known = expectations.applicable(ROOT / "expectations", greeting["drivers"], False)
            judge = Judge(UserLists(), entries_with_symptoms(ROOT / "expectations", known))
            cases = _with_few_crashes(cases, judge)
            print(f"Running {len(cases)} cases on {self.name} without a mutant", flush=True)
            client = _Client(judge, mmap.mmap(file.fileno(), LIMIT))
            _run(pool, cases, client)
            client.take_marks("")
        if not any(trace.reached for trace in client.traces.values()):
            raise CannotRun(f"no probe was reached on {self.name}")
        print(f"{self.name}: {tally(Counter(each.status for each in client.results))}", flush=True)
        info = RunInfo(greeting["drivers"], greeting["handover"], len(cases), "",
                       bad_exit=next((each.sentence for each in pool.bad_exits), ""))
        (folder / "results.json").write_text(json.dumps({
            "format_version": FORMAT_VERSION, **dataclasses.asdict(info),
            "results": [each.to_json() for each in client.results]}), "utf-8")
        (folder / "accepted.txt").unlink(missing_ok=True)
        if subprocess.run([sys.executable, ROOT / "run_tests.py", "accept", folder, "--output",
                           folder / "accepted.txt"], stdout=subprocess.DEVNULL, check=False).returncode:
            raise CannotRun(f"the clean run on {self.name} gives no gate")
        index: dict[int, int] = {}
        rows = {case: [*(index.setdefault(bits, len(index)) for bits in trace[:2]), trace.seconds]
                for case, trace in client.traces.items()}
        (folder / "traces.json").write_text(json.dumps({"bits": list(map(hex, index)), "cases": rows}), "utf-8")

    def changed_by(self, mutants: Collection[int]) -> list[str]:
        """Of the cases that pass without them. What differs as a worker starts may show in any."""
        wanted = sum(1 << 8 * each for each in mutants)
        return [case for case, trace in self.traces.items()
                if case in self._passing and (trace.changed | self.between_cases.changed) & wanted]

    def first_unexpected(self, mutants: Collection[int], cases: Sequence[str]) -> Result | None:
        client = _Client(self._judge)
        with self._pool({"INTEROP_MUTANTS": ",".join(map(str, mutants))}) as pool:
            _run(pool, cases, client)
        if not client.keep_going():
            return client.results[-1]
        return next((Result(cases[-1], Status.CRASH, message=f"{BAD_EXIT}: {each.sentence}")
                     for each in pool.bad_exits if not self._judge.accepts_exit(each)), None)


def clean_runs(pattern: str) -> tuple[ProbedMesa, list[Stack], set[str]]:
    """Of the cases that match. Also returns the quick tier."""
    mesa, catalog = ProbedMesa(), load_catalog(_suite())
    cases = sorted(select(catalog, Filters(include=[pattern])), key=uses_opencl)
    with ThreadPoolExecutor(len(STACKS)) as pool:
        return mesa, list(pool.map(lambda name: Stack(name, mesa, cases), STACKS)), set(quick_tier(catalog))
