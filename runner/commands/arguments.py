"""The command line."""
from __future__ import annotations

import argparse
import math
import os
import re
import shlex
import shutil
from pathlib import Path

from ..base.build import PROGRAM

_EPILOG = f"""\
other commands:
  {PROGRAM} accept RESULTS... --output FILE
  {PROGRAM} explore --seconds N [--seed S] [OPTION...]
  {PROGRAM} merge --output DIR SHARD...
  {PROGRAM} compare [--strict] OLD NEW
  {PROGRAM} report [--finding N] RESULTS
  {PROGRAM} draft-expectations RESULTS_DIR

exit status: 0 nothing unexpected; 1 unexpected results, or an incomplete run;
2 bad usage, bad input, or nothing could run"""


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit()):
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number")
    return int(text)


def _positive_count(text: str) -> int:
    if _count(text) == 0:
        raise argparse.ArgumentTypeError("it must be at least 1")
    return int(text)


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"'{text}' is not a positive number of seconds")


def _command(text: str) -> list[str]:
    try:
        words = shlex.split(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"'{text}' is no command: {error}") from error
    if not words or not shutil.which(words[0]):
        raise argparse.ArgumentTypeError(f"there is no program '{''.join(words[:1])}'")
    return words


def gitlab_shard() -> str:
    """GitLab sets the total to 1, and no index, for a job that is not parallel."""
    # It numbers the jobs of a matrix too, but each of those has its own machine or options to test.
    if re.search(r": \[.*\]$", os.environ.get("CI_JOB_NAME", "")):
        return ""
    index, total = os.environ.get("CI_NODE_INDEX"), os.environ.get("CI_NODE_TOTAL")
    return f"{index}/{total}" if index and total else ""


def run_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog=PROGRAM, epilog=_EPILOG, allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter,
        description="Tests the sharing of memory and synchronisation between Vulkan and other APIs.")
    parser.add_argument("--install-deps", action="store_true", help="install the distribution's packages first")

    add = parser.add_argument_group("choosing cases").add_argument
    add("--quick", action="store_true", help="a fixed sample: every format, every operation, and pairs of the rest")
    add("--format", action="append", default=[], metavar="PATTERN",
        help="Vulkan or GL names; repeatable, with comma lists and globs, in any letter case")
    add("--tiling", action="append", default=[], metavar="PATTERN", help="optimal, linear or modifier, likewise")
    add("--api", action="append", default=[], metavar="PATTERN", help="gl, gles or cl, likewise")
    add("-t", "--include-tests", action="append", default=[], metavar="REGEX", help="only names that match")
    add("-x", "--exclude-tests", action="append", default=[], metavar="REGEX", help="no names that match")
    add("--shard", metavar="I/N", help="1-based; by default from CI_NODE_INDEX and CI_NODE_TOTAL")
    add("--replay", type=Path, action="append", default=[], metavar="PATH",
        help="in place of the suite, a script or a folder of them; repeatable")
    add("--formats-csv", type=Path, metavar="FILE", help="another table of formats")

    add = parser.add_argument_group("instead of running").add_mutually_exclusive_group().add_argument
    add("--list", action="store_true", help="print the selected names")
    add("--describe", action="store_true", help="print what the selected groups check")
    add("--list-devices", action="store_true", help="print the pairs of devices")

    add = parser.add_argument_group("running").add_argument
    add("--device", metavar="ID", help="index, UUID or part of the name")
    add("--force-pair", action="store_true", help="test a Vulkan and a GL device whose UUIDs are missing or differ")
    add("--validate", action="store_true", help="fail a case on any message of Khronos validation")
    add("--no-data", action="store_true", help="make every call, but judge neither contents nor ordering")
    add("--threaded-gl", action="store_true", help="let GL dispatch on a thread of its own, without debug output")
    add("--gles-version", choices=("3.0", "3.1"), help="use nothing newer in the GLES cases")
    add("--frames", type=_positive_count, metavar="N", help="frames of the fenced_cube workload (default: 800)")
    add("-j", "--jobs", type=_positive_count, metavar="N", help="workers (default: one a core, up to 8)")
    add("--timeout", type=_seconds, metavar="S", help="limit for one case (default: 60)")
    add("--shrink-seconds", type=_count, default=120, metavar="N",
        help="limit for shrinking all failing sequences (default: 120)")
    add("--shuffle", type=_count, metavar="SEED", help="run the cases in the random order that SEED gives")
    add("--max-fails", type=_count, default=0, metavar="N", help="stop after N unexpected results")
    add("--output", type=Path, default=Path("results"), metavar="DIR", help="default: results")
    add("--resume", action="store_true", help="finish the run in the output folder")
    add("--binary", type=Path, metavar="FILE", default=os.environ.get("INTEROP_TESTS_BINARY"),
        help="use this interop-tests, and build nothing")

    add = parser.add_argument_group("debugging").add_argument
    add("--trace", action="store_true", help="list each case's Vulkan, GL, EGL and OpenCL calls")
    add("--wrapper", type=_command, default=[], metavar="COMMAND",
        help="start the workers under it, as in 'gdb --args'; by default there is then one, without a time limit")
    add("--bisect", action="store_true", help="for git bisect run: exit with 125 if nothing could be judged")

    add = parser.add_argument_group("expected results").add_argument
    add("--accepted", type=Path, metavar="FILE", help="from the command accept; anything worse is unexpected")
    add("--no-expectations", action="store_true", help="ignore the shipped expectations/")

    add = parser.add_argument_group("expected results, in deqp-runner's formats").add_argument
    for option, text in (("--baseline", "lines of name,Status; a later file overrides an earlier one"),
                         ("--skips", "regular expressions for cases not to run"),
                         ("--flakes", "regular expressions for cases whose failure does not count")):
        add(option, type=Path, action="append", default=[], metavar="FILE", help=text)
    add("--strict", action="store_true", help="make Flake and Warn unexpected, unless a baseline or --flakes has them")
    add("--no-new-skips", type=Path, metavar="RESULTS",
        help="an earlier output folder or its results.csv; a case that ran there must not skip")
    return parser


def explore_parser() -> argparse.ArgumentParser:
    parser = run_parser()
    parser.prog, parser.epilog = f"{PROGRAM} explore", None
    parser.description = "Runs fresh sequences of operations, and shrinks those that fail."
    add = parser.add_argument_group("exploring").add_argument
    add("--seconds", type=_seconds, required=True, metavar="N", help="after which no further sequence starts")
    add("--seed", type=_count, metavar="S", help="default: a random one, which is printed")
    add("--without", metavar="OPERATION/TRAIT,...",
        help="steps to leave out; by default those that are known to fail")
    return parser


def accept_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=f"{PROGRAM} accept", description="Writes what a run did, for --accepted.")
    parser.add_argument("results", type=Path, nargs="+", metavar="RESULTS",
                        help="an output folder; with several, a case that fails in only some is a race")
    parser.add_argument("--output", type=Path, required=True, metavar="FILE",
                        help="if it exists, it keeps the cases that the results lack")
    return parser


def merge_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=f"{PROGRAM} merge", description="Joins the shards of a run.")
    parser.add_argument("shards", type=Path, nargs="+", metavar="SHARD", help="an output folder")
    parser.add_argument("--output", type=Path, default=Path("results"), metavar="DIR", help="default: results")
    return parser


def compare_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=f"{PROGRAM} compare",
                                     description="Lists what changed. Exits with 1 on a regression.")
    parser.add_argument("old", type=Path, metavar="OLD", help="an output folder")
    parser.add_argument("new", type=Path, metavar="NEW", help="another")
    parser.add_argument("--strict", action="store_true", help="a new Flake, Warn or Skip also gives status 1")
    return parser


def report_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=f"{PROGRAM} report",
                                     description="Prints each finding as Markdown, for a driver's tracker.")
    parser.add_argument("results", type=Path, metavar="RESULTS", help="an output folder, or its results.json")
    parser.add_argument("--finding", type=_positive_count, metavar="N", help="only the one with this number")
    return parser


def draft_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=f"{PROGRAM} draft-expectations",
                                     description="Writes the failures of a finished run as a new expectations file.")
    parser.add_argument("results", type=Path, metavar="RESULTS_DIR", help="an output folder")
    parser.add_argument("--output", type=Path, metavar="FILE",
                        help="default: named after the driver, in a checkout's expectations/ or else here")
    return parser
