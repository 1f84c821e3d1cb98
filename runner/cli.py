"""Does what the command line asks."""
from __future__ import annotations

import argparse
import io
import os
import secrets
import sys
import textwrap
from pathlib import Path
from typing import Sequence

from . import arguments, packages
from .build import IN_CHECKOUT, find_binary
from .catalog import Catalog, ask, group_of, load_catalog
from .caveats import refuse_mixed_data
from .compare import compare
from .draft import draft_expectations
from .earlier_run import load_earlier_run
from .errors import EXIT_CANNOT_RUN, EXIT_OK, EXIT_UNEXPECTED, CannotRun
from .expectations import load_entries
from .explore import Exploration
from .judge import UserLists
from .markdown_report import report
from .merge import merge
from .output_folder import OutputFolder
from .pattern_list import load_patterns
from .plan import Limits, Plan
from .run import run
from .selection import Filters, parse_shard, select
from .text import from_bytes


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
    lists = UserLists([entry for path in options.baseline for entry in load_entries(path)],
                      [pattern for path in options.skips for pattern in load_patterns(path)],
                      [pattern for path in options.flakes for pattern in load_patterns(path)])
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


def _resume(binary: Path, given: Plan, limits: Limits, output: Path) -> int:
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


def _run_command(options: argparse.Namespace, exploration: Exploration | None = None) -> int:
    plan = _plan(options)
    if options.install_deps:
        packages.install([*(packages.BUILD if IN_CHECKOUT else ()), *packages.RUN])
    binary = find_binary(options.binary)
    command = [str(binary), *plan.worker_options]
    limits = Limits(options.jobs, options.timeout, options.max_fails, options.shuffle, options.shrink_seconds,
                    exploration)
    if options.list_devices:
        print(from_bytes(ask(command, "--list-devices")), end="")
    elif options.list:
        print(*select(load_catalog(command), plan.filters), sep="\n")
    elif options.describe:
        catalog = load_catalog(command)
        _describe(catalog, select(catalog, plan.filters))
    elif options.resume:
        return _resume(binary, plan, limits, options.output)
    else:
        with OutputFolder(options.output, keeps_scripts=bool(options.replay)) as folder:
            return run(binary, plan, limits, folder, None)
    return EXIT_OK


def _dispatch(words: list[str]) -> int:
    if words[:1] == ["explore"]:
        options = arguments.explore_parser().parse_args(words[1:])
        return _run_command(options, _exploration(options))
    if words[:1] == ["merge"]:
        options = arguments.merge_parser().parse_args(words[1:])
        return merge(options.shards, options.output)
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
    except (CannotRun, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
    except KeyboardInterrupt:
        print("interrupted before any case ran", file=sys.stderr)
    return EXIT_CANNOT_RUN
