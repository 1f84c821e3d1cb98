"""One run, from starting the drivers to the exit status."""
from __future__ import annotations

import contextlib
import dataclasses
import hashlib
import itertools
import math
import random
import shlex
import sys
from pathlib import Path
from typing import Any, Sequence

from ..base import environment
from ..base.build import IN_CHECKOUT, PROGRAM, ROOT
from ..base.errors import CannotRun
from ..base.text import printable
from ..choosing.catalog import Catalog, identify_cl, load_catalog, uses_opencl
from ..choosing.explore import Exploration
from ..choosing.selection import select
from ..judging import expectations
from ..judging.judge import Judge
from ..judging.known_faults import entries_with_symptoms
from ..reports.files import write_reports
from ..reports.skip_reasons import ON_SKIP_LIST
from ..reports.summary import Ending, summarize
from ..results.caveats import caveats, refuse_mixed_data
from ..results.journal import Journal
from ..results.output_folder import OutputFolder
from ..results.record import Record
from ..results.result import Result, RunInfo, Status
from ..results.stored_run import StoredRun
from ..running.libraries import driver_libraries, other_build
from ..running.pool import Pool
from ..running.progress import Progress
from ..running.scripts import ScriptWriter
from .plan import Limits, Plan
from .recorder import Recorder

_LONGEST_QUESTION = 3600.0  # in seconds, where cases have no limit


def _digest(names: list[str]) -> str:
    return hashlib.sha256("\n".join(names).encode()).hexdigest()[:16]


def _reproduce_command(plan: Plan, limits: Limits, variables: dict[str, str], command: Sequence[str] = ()) -> str:
    program = str(ROOT / "run_tests.py") if IN_CHECKOUT and Path.cwd() != ROOT else PROGRAM
    return shlex.join([*environment.command_prefix(variables), program, *command, *plan.worker_options, *limits.again,
                       *(["--strict"] if plan.strict else []), "--no-expectations", "--output", "results/repro"])


def _describe_run(greeting: dict[str, Any], plan: Plan, selected: int, digest: str, limits: Limits) -> RunInfo:
    exploration = limits.exploration
    drivers = {api: {key: printable(value) for key, value in identity.items()}
               for api, identity in greeting["drivers"].items()}
    for api, title in (("vulkan", "Vulkan"), ("gl", "GL"), ("cl", "OpenCL")):
        if api in drivers:
            print(f"{title + ':':8}{drivers[api]['name']}; {drivers[api]['driver']}")
    variables = environment.recorded()
    info = RunInfo(drivers, greeting["handover"], selected, printable(_reproduce_command(plan, limits, variables)),
                   plan.filters.shard, digest, device_files=expectations.device_files(), strict=plan.strict,
                   forced_pair=bool(greeting.get("forced_pair")), no_data=plan.no_data or bool(greeting.get("no_data")),
                   no_gpu=environment.has_no_gpu(variables), environment=variables, quick=plan.filters.quick,
                   dma_buf_only=bool(greeting.get("dma_buf_only")),
                   libraries=driver_libraries(greeting.get("libraries", [])))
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
    return Judge(plan.lists, entries_with_symptoms(ROOT / "expectations", files), plan.strict,
                 plan.no_new_skips.ran if plan.no_new_skips else (), info.no_data, info.group_sizes)


def _explore(exploration: Exploration, suite: Catalog, judge: Judge, info: RunInfo, plan: Plan,
             limits: Limits) -> dict[str, Any]:
    """Returns what each request for a case must hold."""
    without = exploration.left_out(suite, judge.known_to_fail, (ROOT / name for name in info.expectations))
    if without:
        print(f"Leaving out {len(without)} kinds of step that are known to fail", flush=True)
    command = ["explore", f"--seconds={exploration.seconds:g}", f"--seed={exploration.seed}",
               f"--without={','.join(without)}"]
    info.reproduce = printable(_reproduce_command(plan, limits, info.environment, command))
    return {"without": without}


def _check_resumable(journal: Journal, info: RunInfo) -> None:
    if journal.header["drivers"] != info.drivers:
        raise CannotRun("the run to resume was made with other drivers")
    then = journal.header.get("environment", info.environment)  # older journals lack it
    if (environment.settings(then), environment.has_no_gpu(then)) != (
            environment.settings(info.environment), info.no_gpu):
        raise CannotRun("the run to resume was made in another environment: "
                        + (shlex.join(environment.command_prefix(then)) or "no stack, chip or override"))
    if changed := other_build(journal.header.get("libraries", {}), info.libraries):
        raise CannotRun(f"the run to resume was made with another build of {changed}")
    # The build ids speak for the variables that hold paths.
    tuning = [{name: value for name, value in each.items() if "/" not in value and name != environment.STACK}
              for each in (then, info.environment)]
    if "libraries" in journal.header and tuning[0] != tuning[1]:
        raise CannotRun(f"the run to resume had another {min(tuning[0].items() ^ tuning[1].items())[0]}")
    if journal.header["selection"] != info.selection:
        raise CannotRun("the run to resume was made with other cases: the suite or its table has changed")


def _note_bad_exits(info: RunInfo, records: Sequence[Record], judge: Judge, wrapped: bool) -> None:
    for record in {each.sentence: each for each in records}.values():
        print(f"Outside any case, {record.death_message()}", *filter(None, record.details), sep="\n")
        if not info.bad_exit_unexpected:
            # A wrapper such as Valgrind gives its verdict as it exits.
            info.bad_exit, info.bad_exit_unexpected = record.sentence, wrapped or not judge.accepts_exit(record)


def run(binary: Path, plan: Plan, limits: Limits, folder: OutputFolder, resumed: Journal | None) -> Ending:
    """Runs the plan, or what `resumed` lacks of it."""
    if plan.no_new_skips and plan.no_new_skips.no_data is not None:
        refuse_mixed_data({"the run given to --no-new-skips": plan.no_new_skips.no_data, "this one": plan.no_data})
    if plan.lists.accepted:
        refuse_mixed_data({"the accepted file": plan.lists.accepted.no_data, "this run": plan.no_data})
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
        with Pool(command, min(limits.jobs, len(names)), limits.timeout, plan.worker_lifespan, limits.wrapper) as pool:
            greeting = pool.start()
            if any(map(uses_opencl, in_any_shard)):
                cl, libraries = identify_cl(command, min(limits.timeout, _LONGEST_QUESTION))
                greeting["drivers"].update({"cl": cl} if cl else {})
                greeting["libraries"] = [*greeting.get("libraries", []), *libraries]
            info = _describe_run(greeting, plan, len(names), _digest(in_any_shard), limits)
            info.rules = catalog.rules_of(names)
            info.group_sizes = {group.name: len(group.cases) for group in catalog.groups if group.name in info.rules}
            judge = _make_judge(plan, info, folder.path)
            if plan.lists.accepted and not any(map(judge.gate.entry, suite.names())):
                raise CannotRun("the accepted file has none of the suite's cases, and so would check nothing")
            if plan.lists.accepted and (new := sum(not judge.gate.entry(name) for name in names)):
                print(f"Note: the accepted file lacks {new} of these cases, so each is judged on its own.", flush=True)
            common = _explore(limits.exploration, suite, judge, info, plan, limits) if limits.exploration else {}
            if resumed:
                _check_resumable(resumed, info)
            journal = resumed or folder.begin(
                {"plan": plan.to_json(), "drivers": info.drivers, "selection": info.selection,
                 "environment": info.environment, "libraries": info.libraries})
            seconds = limits.exploration.seconds if limits.exploration else math.inf
            progress = Progress(sys.stdout, len(names), journal.counts, seconds=seconds)
            recorder = Recorder(folder, journal, judge, progress, limits.max_fails, common, catalog)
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
        _note_bad_exits(info, pool.bad_exits, judge, bool(limits.wrapper))
        if resumed and not info.bad_exit and (folder.path / "results.json").exists():
            before = StoredRun(folder.path).info
            info.bad_exit, info.bad_exit_unexpected = before.bad_exit, before.bad_exit_unexpected
        findings = write_reports(folder, journal, info)
    return summarize(folder, journal, info, findings)
