"""Runs the suite for the parts that read its results."""
from __future__ import annotations

import functools
import os
import subprocess
import sys
from pathlib import Path
from typing import Mapping

from runner.base.build import ROOT, find_binary
from runner.base.errors import EXIT_CANNOT_RUN, CannotRun

# The stacks whose faults are all traced, with the options that they need.
STACK_OPTIONS: dict[str, list[str]] = {
    "llvmpipe": [], "zink": [], "angle": ["--force-pair"], "nogpu-amd": ["--no-data"]}


@functools.lru_cache(maxsize=None)
def binary() -> Path:
    given = os.environ.get("INTEROP_TESTS_BINARY")
    return find_binary(Path(given) if given else None)


def empty_caches(folder: str) -> dict[str, str]:
    return {"MESA_SHADER_CACHE_DIR": f"{folder}/cache", "POCL_CACHE_DIR": f"{folder}/pocl"}


def run_suite(output: Path, *options: str, env: Mapping[str, str] | None = None, may_be_empty: bool = False) -> bool:
    """On the stack at hand. Returns whether any case ran."""
    done = subprocess.run([sys.executable, ROOT / "run_tests.py", "--binary", binary(), "--output", output, *options,
                           *STACK_OPTIONS.get(os.environ.get("INTEROP_STACK", ""), [])],
                          env={**os.environ, **(env or {})}, capture_output=True, text=True, check=False)
    if done.returncode == EXIT_CANNOT_RUN and not may_be_empty:
        raise CannotRun(f"the suite did not run:\n{done.stdout}{done.stderr}")
    return done.returncode != EXIT_CANNOT_RUN
