"""Finds interop-tests, and in a checkout builds it first."""
from __future__ import annotations

import fcntl
import os
import shutil
import subprocess
import sys
from pathlib import Path

from .build_progress import BuildProgress
from .errors import CannotRun

# The checkout, or share/interop-suite of an installation.
ROOT = Path(__file__).resolve().parents[2]
IN_CHECKOUT = (ROOT / "CMakeLists.txt").exists()
BUILD = ROOT / os.environ.get("INTEROP_BUILD_DIR", "build")
DOCS_PARENT = ROOT if IN_CHECKOUT else ROOT.parent / "doc/interop-suite"
PROGRAM = "./run_tests.py" if IN_CHECKOUT else "interop-suite"

_ADVICE = "./run_tests.py --install-deps installs what the build needs"


def _cmake(*arguments: str) -> None:
    progress, output = BuildProgress(sys.stderr), bytearray()
    with subprocess.Popen(["cmake", *arguments], stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          env={**os.environ, "NINJA_STATUS": "[%f/%t] "}) as process:
        assert process.stdout
        for line in process.stdout:
            output += line
            progress.read(line)
    progress.clear()
    if process.returncode != 0:
        sys.stderr.buffer.write(output)
        raise CannotRun(f"the build failed; {_ADVICE}")


def build(target: str, *options: str) -> None:
    """Builds a target in the checkout, after configuring with `options` if there are any."""
    if not shutil.which("cmake"):
        raise CannotRun(f"cmake is missing; {_ADVICE}")
    BUILD.mkdir(exist_ok=True)
    # Shards on one machine may start together.
    with open(BUILD / ".lock", "w", encoding="ascii") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        cache = BUILD / "CMakeCache.txt"
        generated = (BUILD / "build.ninja").exists() or (BUILD / "Makefile").exists()
        if options or not generated:
            generator = ["-G", "Ninja"] if not cache.exists() and shutil.which("ninja") else []
            _cmake("-S", str(ROOT), "-B", str(BUILD), *generator, *options)
        if target == "interop-tests" and not (BUILD / target).exists():
            print(f"Building into {BUILD}; this takes a few minutes.", file=sys.stderr)
        _cmake("--build", str(BUILD), "--target", target, "-j", str(usable_cores()))


def usable_cores() -> int:
    return len(os.sched_getaffinity(0))


def find_binary(given: Path | None) -> Path:
    if given:
        binary = given.absolute()
    elif IN_CHECKOUT:
        build("interop-tests")
        binary = BUILD / "interop-tests"
    else:
        binary = ROOT.parent.parent / "bin" / "interop-tests"
    if not (binary.is_file() and os.access(binary, os.X_OK)):
        raise CannotRun(f"{binary} is not an executable file")
    return binary
