"""One run, from starting the drivers to the exit status."""
from __future__ import annotations

import contextlib
import dataclasses
import hashlib
import itertools
import math
import random
import shlex
import signal
import sys
from pathlib import Path
from typing import Any, Iterator

from . import environment, expectations
from .build import PROGRAM, ROOT
from .catalog import Catalog, identify_cl, load_catalog, uses_opencl
from .caveats import caveats, refuse_mixed_data
from .errors import CannotRun
from .explore import Exploration
from .journal import Journal
from .judge import Judge
from .output_folder import MOST_PICTURED_CASES, OutputFolder
from .plan import Limits, Plan
from .pool import Pool
from .progress import Progress
from .reports import write_reports
from .rerun import Attempt, after_rerun
from .results import Result, RunInfo, Status
from .scripts import ScriptWriter, wants_script
from .selection import select
from .skip_reasons import ON_SKIP_LIST
from .summary import summarize
from .text import printable


class _Recorder:
    """Judges each result, asks for the one rerun, and decides when to stop."""

    def __init__(self, folder: OutputFolder, journal: Journal, judge: Judge, progress: Progress,
                 max_fails: int, common: dict[str, Any]) -> None:
        self._folder, self._journal, self._judge, self._progress = folder, journal, judge, progress
        self._fails_left = max_fails or sys.maxsize
        self._first_tries: dict[str, Attempt] = {}
        self._common = common
        self._sequences: list[Result] = []  # that failed, and wait for their scripts
        self.stop_reason = ""
        self._interrupted = False

    def _may_picture(self) -> bool:
        return self._journal.pictured + sum(bool(each.pictures) for each in self._sequences) < MOST_PICTURED_CASES

    def request(self, name: str) -> dict[str, Any]:
        pictures = self._may_picture() and name not in self._first_tries and not self._judge.expected(name)
        return {**self._common, "case": name, "pictures": pictures}

    def spoils_worker(self, result: Result) -> bool:
        return result.status is not Status.SKIP and self._judge.may_damage_worker(result.name)

    def finished(self, result: Result, pictures: dict[str, bytes]) -> bool:
        attempt = Attempt(result.status, result, pictures)
        never_ran = result.status is Status.MISSING
        if not never_ran:
            self._judge.apply(result)
        if result.name in self._first_tries:
            attempt = after_rerun(self._first_tries.pop(result.name), attempt)
        elif result.status.unexpected and not never_ran:
            self._first_tries[result.name] = attempt
            return True
        self._record(attempt.result, attempt.pictures)
        return False

    def _record(self, result: Result, pictures: dict[str, bytes]) -> None:
        self._judge.conclude(result)
        if pictures and self._may_picture():
            result.pictures = [self._folder.add_picture(result.name, kind, pictures[kind])
                               for kind in ("expected", "actual", "difference") if kind in pictures]
        if result.status in (Status.PASS, Status.SKIP):
            result.output = ""
        (self._sequences.append if wants_script(result) else self._journal.add)(result)
        self._fails_left -= result.unexpected
        if self._fails_left == 0:
            self.stop_reason = "stopped by --max-fails"

    def record_sequences(self, writer: ScriptWriter) -> None:
        """Last, so that shrinking holds up no case."""
        if self._sequences:
            print(f"Shrinking {len(self._sequences)} failing sequences", flush=True)
        with contextlib.closing(writer):
            # The named cases already say what failed, and each try that crashes costs a new worker.
            for result in sorted(self._sequences, key=lambda each: (each.name.startswith("operation."),
                                                                    each.status is not Status.FAIL)):
                writer.add_script(result, lambda: not self._interrupted)
                self._journal.add(result)

    def keep_going(self) -> bool:
        self._progress.tick(self._journal.unexpected > 0)
        return not self.stop_reason

    @contextlib.contextmanager
    def stopping_on_signals(self) -> Iterator[None]:
        def stop(number: int, _frame: object) -> None:
            self.stop_reason = f"interrupted by {signal.Signals(number).name}"
            self._interrupted = True

        previous = {number: signal.signal(number, stop) for number in (signal.SIGINT, signal.SIGTERM)}
        try:
            yield
        finally:
            for number, handler in previous.items():
                signal.signal(number, handler)


def _digest(names: list[str]) -> str:
    return hashlib.sha256("\n".join(names).encode()).hexdigest()[:16]


def _reproduce_command(plan: Plan, variables: dict[str, str]) -> str:
    return shlex.join([*environment.command_prefix(variables), PROGRAM, *plan.worker_options,
                       *(["--strict"] if plan.strict else []), "--no-expectations", "--output", "results/repro"])


def _describe_run(greeting: dict[str, Any], plan: Plan, selected: int, digest: str,
                  exploration: Exploration | None) -> RunInfo:
    drivers = {api: {key: printable(value) for key, value in identity.items()}
               for api, identity in greeting["drivers"].items()}
    for api, title in (("vulkan", "Vulkan"), ("gl", "GL"), ("cl", "OpenCL")):
        if api in drivers:
            print(f"{title + ':':8}{drivers[api]['name']}; {drivers[api]['driver']}")
    variables = environment.recorded()
    info = RunInfo(drivers, greeting["handover"], selected, printable(_reproduce_command(plan, variables)),
                   plan.filters.shard, digest, device_files=expectations.device_files(), strict=plan.strict,
                   forced_pair=bool(greeting.get("forced_pair")), no_data=plan.no_data or bool(greeting.get("no_data")),
                   no_gpu=environment.has_no_gpu(variables), environment=variables, quick=plan.filters.quick,
                   dma_buf_only=bool(greeting.get("dma_buf_only")))
    what = (f"Exploring for {exploration.seconds:g} s with the seed {exploration.seed}" if exploration
            else f"Running {selected} cases")
    print(*caveats(info).values(), f"{what}; handover by {info.handover}", sep="\n", flush=True)
    return info


def _make_judge(plan: Plan, info: RunInfo, output: Path) -> Judge:
    files = expectations.applicable(ROOT / "expectations", info.drivers, info.no_data) if plan.use_expectations else []
    info.expectations = [f"expectations/{file.path.name}" for file in files]
    mesa = expectations.mesa_without_a_file(ROOT / "expectations", info.drivers, info.environment)
    info.mesa_without_expectations = mesa.version if mesa else ""
    if plan.use_expectations and mesa:
        print(f"Note: no file in expectations/ is for {mesa.driver} of Mesa {mesa.version}, so that driver's known "
              "faults count as failures. After the run, this drafts one:\n"
              f"  {shlex.join([PROGRAM, 'draft-expectations', str(output)])}", flush=True)
    return Judge(plan.lists, (entry for file in files for entry in file.entries()), plan.strict,
                 plan.no_new_skips.ran if plan.no_new_skips else (), info.no_data)


def _explore(exploration: Exploration, suite: Catalog, judge: Judge, info: RunInfo) -> dict[str, Any]:
    """Returns what each request for a case must hold."""
    without = exploration.left_out(suite, judge.known_to_fail, (ROOT / name for name in info.expectations))
    if without:
        print(f"Leaving out {len(without)} kinds of step that are known to fail", flush=True)
    words = ["explore", f"--seconds={exploration.seconds:g}", f"--seed={exploration.seed}",
             f"--without={','.join(without)}"]
    info.reproduce = info.reproduce.replace(PROGRAM, f"{PROGRAM} {shlex.join(words)}", 1)
    return {"without": without}


def _check_resumable(journal: Journal, info: RunInfo) -> None:
    if journal.header["drivers"] != info.drivers:
        raise CannotRun("the run to resume was made with other drivers")
    then = journal.header.get("environment", info.environment)  # older journals lack it
    if (environment.without_stack(then), environment.has_no_gpu(then)) != (
            environment.without_stack(info.environment), info.no_gpu):
        raise CannotRun("the run to resume was made in another environment: "
                        + (shlex.join(environment.command_prefix(then)) or "no stack, chip or override"))
    if journal.header["selection"] != info.selection:
        raise CannotRun("the run to resume was made with other cases: the suite or its table has changed")


def run(binary: Path, plan: Plan, limits: Limits, folder: OutputFolder, resumed: Journal | None) -> int:
    """Runs the plan, or what `resumed` lacks of it."""
    if plan.no_new_skips and plan.no_new_skips.no_data is not None:
        refuse_mixed_data({"the run given to --no-new-skips": plan.no_new_skips.no_data, "this one": plan.no_data})
    command = [str(binary), *plan.worker_options]
    suite = load_catalog(command)
    catalog = limits.exploration.catalog(suite) if limits.exploration else suite
    names = select(catalog, plan.filters)
    # All shards must name the same drivers and selection.
    in_any_shard = select(catalog, dataclasses.replace(plan.filters, shard="")) if plan.filters.shard else names
    unknown = plan.lists.spell_as(suite.names())
    if unknown:
        print(f"Note: {len(unknown)} names in the baseline are no case's, such as "
              f"{printable(unknown[0])}", file=sys.stderr)
    if plan.no_new_skips and set(plan.no_new_skips.ran).isdisjoint(name.lower() for name in names):
        print("Note: none of the selected cases ran in the run given to --no-new-skips, so it checks nothing",
              file=sys.stderr)
    with contextlib.ExitStack() as signals:
        with Pool(command, min(limits.jobs, len(names)), limits.timeout, plan.worker_lifespan) as pool:
            greeting = pool.start()
            if any(map(uses_opencl, in_any_shard)) and (cl := identify_cl(command, limits.timeout)):
                greeting["drivers"]["cl"] = cl
            info = _describe_run(greeting, plan, len(names), _digest(in_any_shard), limits.exploration)
            info.rules = catalog.rules_of(names)
            judge = _make_judge(plan, info, folder.path)
            common = _explore(limits.exploration, suite, judge, info) if limits.exploration else {}
            if resumed:
                _check_resumable(resumed, info)
            journal = resumed or folder.begin(
                {"plan": plan.to_json(), "drivers": info.drivers, "selection": info.selection,
                 "environment": info.environment})
            seconds = limits.exploration.seconds if limits.exploration else math.inf
            progress = Progress(sys.stdout, len(names), journal.counts, seconds=seconds)
            recorder = _Recorder(folder, journal, judge, progress, limits.max_fails, common)
            signals.enter_context(recorder.stopping_on_signals())
            for name in names:
                if name not in journal.rows and judge.skips.matches(name):
                    journal.add(Result(name, Status.SKIP, message=ON_SKIP_LIST))
            if limits.shuffle_seed is not None:
                random.Random(limits.shuffle_seed).shuffle(names)
            # OpenCL's cases get fresh workers, so that none holds the memory of two compilers.
            left = sorted((name for name in names if name not in journal.rows), key=uses_opencl)
            for _, together in itertools.groupby(left, uses_opencl):
                pool.run(list(together), recorder, seconds)
        progress.clear()
        recorder.record_sequences(ScriptWriter(command, limits.timeout, limits.shrink_seconds, folder, common))
        if limits.exploration and not recorder.stop_reason:
            info.selected = len(journal.rows)
        if len(journal.rows) < len(names):
            info.incomplete = recorder.stop_reason
        findings = write_reports(folder, journal, info)
    for complaint in pool.complaints:
        print(complaint)
    return summarize(folder, journal, info, findings)
