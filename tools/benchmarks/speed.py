"""The suite's speed beside Piglit's format sweep, and that of a whole run."""
from __future__ import annotations

import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

from runner.base.build import BUILD, ROOT, build

from . import piglit
from .runs import empty_caches

_REPEATS = 21
# What Piglit's vk-image-overwrite executes on Mesa's software drivers. The first two are the orders
# in which those store GL_RGBA4 and GL_RGB5_A1.
_PIGLIT_FORMATS = ("A4R4G4B4_UNORM_PACK16", "A1R5G5B5_UNORM_PACK16", "R8G8B8A8_*", "A2B10G10R10_*",
                   "R16G16B16A16_*", "R32G32B32A32_*")


@dataclass(frozen=True)
class _Program:
    title: str
    command: Sequence[str]
    executed: str  # matches once for each test that was not skipped
    every: int = 1  # a long one sits out some turns

    def run(self, cache: str, environment: dict[str, str]) -> tuple[float, int]:
        started = time.monotonic()
        done = subprocess.run(self.command, env={**environment, "MESA_SHADER_CACHE_DIR": cache},
                              capture_output=True, text=True, errors="replace", check=False)
        return time.monotonic() - started, len(re.findall(self.executed, done.stdout))


def _ours(title: str, patterns: Sequence[str], every: int = 1) -> _Program:
    return _Program(title, [str(BUILD / "interop-tests"), "--gtest_filter=" + ":".join(patterns)],
                    r"\[ +(?:OK|FAILED) +\] .* ms\)", every)


def beside_piglit() -> None:
    environment = piglit.environment()
    build("interop-tests")
    programs = [
        _Program("Piglit's vk-image-overwrite",
                 piglit.command("ext_external_objects-vk-image-overwrite"),
                 r'"subtest".*"(?:pass|fail)"'),
        _ours("probe, the same formats", [f"image_overwrite.{name}/*/gl/probe" for name in _PIGLIT_FORMATS]),
        _ours("image_overwrite, image_sample", ["image_overwrite.*", "image_sample.*"], every=5)]
    runs: dict[tuple[str, str], list[tuple[float, int]]] = {}
    for repeat in range(_REPEATS):  # in turns, so that a change in the machine's speed hits them all
        for program in (program for program in programs if repeat % program.every == 0):
            with tempfile.TemporaryDirectory() as cache:
                for state in ("cold", "warm"):
                    runs.setdefault((program.title, state), []).append(program.run(cache, environment))
    print(f"{'':30} cache  executed  seconds  a second")
    for (title, state), each in runs.items():
        seconds, executed = statistics.median(seconds for seconds, _ in each), each[0][1]
        print(f"{title:30} {state:5}  {executed:8}  {seconds:7.3f}  {executed / seconds:8.0f}")


def whole_suite() -> None:
    build("interop-tests")
    with tempfile.TemporaryDirectory() as folder:
        for state in ("cold", "warm"):
            started = time.monotonic()
            with subprocess.Popen([sys.executable, ROOT / "run_tests.py", "-j", "2", "--output", Path(folder, state)],
                                  env={**os.environ, **empty_caches(folder)},
                                  stdout=subprocess.PIPE, text=True) as process:
                assert process.stdout
                summary = process.stdout.read().splitlines()[-1].partition(". Reports")[0]
                use = os.wait4(process.pid, 0)[2]
            print(f"{state}: {time.monotonic() - started:.0f} s, largest process {use.ru_maxrss / 1024:.0f} MB; "
                  f"{summary}", flush=True)
