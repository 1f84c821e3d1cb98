"""Does what the command line asks."""
from __future__ import annotations

import argparse
import io
import math
import os
import secrets
import sys
import textwrap
from pathlib import Path
from typing import Sequence

from . import arguments
from ..base import packages
from ..base.build import IN_CHECKOUT, find_binary, usable_cores
from ..choosing.catalog import Catalog, ask, group_of, load_catalog
from ..results.caveats import refuse_mixed_data
from ..judging.accepted import load_accepted
from ..reports.summary import Ending
from .accept import accept
from .compare import compare
from .draft import draft_expectations
from ..judging.earlier_run import load_earlier_run
from ..base.errors import EXIT_CANNOT_RUN, EXIT_NOT_JUDGED, EXIT_OK, EXIT_UNEXPECTED, CannotRun
from ..judging.expectations import load_entries
from ..choosing.explore import Exploration
from ..judging.judge import UserLists
from ..reports.markdown_report import report
from .merge import merge
from ..results.output_folder import OutputFolder
from ..choosing.pattern_list import load_patterns
from .plan import Limits, Plan
from .run import run
from ..choosing.selection import Filters, parse_shard, select
from ..base.text import from_bytes


def _plan(options: argparse.Namespace) -> Plan:
    shard = arguments.gitlab_shard() if options.shard is None else options.shard
    parse_shard(shard)
    worker_options = [f"--formats-csv={options.formats_csv.absolute()}"] if options.formats_csv else []
    worker_options += [f"--replay={path.absolute()}" for path in options.replay]
    if options.device:
        worker_options.append(f"--device={options.device}")
    if options.force_pair:
        worker_options.append("--force-pair")
    if options.frames:
        worker_options.append(f"--frames={options.frames}")
    if options.validate:
        worker_options.append("--validate")
    if options.gles_version:
        worker_options.append(f"--gles-version={options.gles_version}")
    if options.threaded_gl:
        worker_options.append("--threaded-gl")
    if options.no_data:
        worker_options.append("--no-data")
    if options.trace:
        worker_options.append("--trace")
    lists = UserLists([entry for path in options.baseline for entry in load_entries(path)],
                      [pattern for path in options.skips for pattern in load_patterns(path)],
                      [pattern for path in options.flakes for pattern in load_patterns(path)],
                      load_accepted(options.accepted) if options.accepted else None)
    filters = Filters(options.format, options.tiling, options.api, options.include_tests,
                      options.exclude_tests, shard, options.quick)
    earlier = load_earlier_run(options.no_new_skips) if options.no_new_skips else None
    return Plan(filters, worker_options, not options.no_expectations, lists, options.strict, earlier)


def _describe(catalog: Catalog, names: Sequence[str]) -> None:
    groups = [group_of(name) for name in names]
    for group in catalog.groups:
        if group.name in groups:
            print(f"{group.name} ({groups.count(group.name)} cases)")
            print(textwrap.fill(group.summary, 100, initial_indent="  ", subsequent_indent="  "))
            for rule in group.rules:
                print(textwrap.fill(f"{rule['source']}: {rule['text']}", 100,
                                    initial_indent="  - ", subsequent_indent="    "))


def _resume(binary: Path, given: Plan, limits: Limits, output: Path) -> Ending:
    if not output.is_dir():
        raise CannotRun(f"{output} holds no run to resume")
    with OutputFolder(output) as folder:
        journal = folder.reopen()
        if "plan" not in journal.header:
            raise CannotRun(f"{output} holds merged shards; resume the shards themselves")
        plan = Plan.from_json(journal.header["plan"])
        refuse_mixed_data({"the run to resume": plan.no_data, "this one": given.no_data or plan.no_data})
        if not given.agrees_with(plan):
            raise CannotRun("--resume keeps the options of the run that it finishes; "
                            "repeat them exactly, or leave them out")
        return run(binary, plan, limits, folder, journal)


def _exploration(options: argparse.Namespace) -> Exploration:
    if options.resume or options.replay or options.list or options.describe or options.format or options.tiling:
        raise CannotRun("explore takes none of --resume, --replay, --list, --describe, --format and --tiling")
    without = None if options.without is None else [key for key in options.without.lower().split(",") if key]
    return Exploration(options.seconds, secrets.randbelow(10 ** 9) if options.seed is None else options.seed, without)


def _limits(options: argparse.Namespace, exploration: Exploration | None) -> Limits:
    again = [*([f"--binary={options.binary.absolute()}"] if options.binary else []),
             *([f"--timeout={options.timeout:g}"] if options.timeout else [])]
    # Shrinking would run the case again without the wrapper.
    jobs, timeout, shrink_seconds = (1, math.inf, 0) if options.wrapper else (
        min(usable_cores(), 8), 60.0, options.shrink_seconds)
    return Limits(options.jobs or jobs, options.timeout or timeout, options.max_fails, options.shuffle, shrink_seconds,
                  exploration, options.wrapper, again)


def _run_command(options: argparse.Namespace, exploration: Exploration | None = None) -> int:
    plan = _plan(options)
    if options.install_deps:
        packages.install([*(packages.BUILD if IN_CHECKOUT else ()), *packages.RUN])
    binary = find_binary(options.binary)
    command = [str(binary), *plan.worker_options]
    limits = _limits(options, exploration)
    if options.list_devices:
        print(from_bytes(ask(command, "--list-devices")), end="")
    elif options.list:
        print(*select(load_catalog(command), plan.filters), sep="\n")
    elif options.describe:
        catalog = load_catalog(command)
        _describe(catalog, select(catalog, plan.filters))
    elif options.resume:
        return _resume(binary, plan, limits, options.output).status(options.bisect)
    else:
        with OutputFolder(options.output, keeps_scripts=bool(options.replay)) as folder:
            return run(binary, plan, limits, folder, None).status(options.bisect)
    return EXIT_OK


def _dispatch(words: list[str]) -> int:
    if words[:1] == ["explore"]:
        options = arguments.explore_parser().parse_args(words[1:])
        return _run_command(options, _exploration(options))
    if words[:1] == ["accept"]:
        options = arguments.accept_parser().parse_args(words[1:])
        return accept(options.results, options.output)
    if words[:1] == ["merge"]:
        options = arguments.merge_parser().parse_args(words[1:])
        return merge(options.shards, options.output).status()
    if words[:1] == ["compare"]:
        options = arguments.compare_parser().parse_args(words[1:])
        return compare(options.old, options.new, options.strict)
    if words[:1] == ["draft-expectations"]:
        options = arguments.draft_parser().parse_args(words[1:])
        return draft_expectations(options.results, options.output)
    if words[:1] == ["report"]:
        options = arguments.report_parser().parse_args(words[1:])
        return report(options.results, options.finding)
    return _run_command(arguments.run_parser().parse_args(words))


def main(words: list[str]) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = _dispatch(words)
        sys.stdout.flush()
        return status
    except BrokenPipeError:  # as in --list | head
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return EXIT_UNEXPECTED
    except SystemExit as refusal:  # argparse's
        if not refusal.code:
            raise
    except (CannotRun, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
    except KeyboardInterrupt:
        print("interrupted before any case ran", file=sys.stderr)
    return EXIT_NOT_JUDGED if "--bisect" in words else EXIT_CANNOT_RUN
