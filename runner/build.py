"""Finds interop-tests, and in a checkout builds it first."""
from __future__ import annotations

import fcntl
import os
import shutil
import subprocess
import sys
from pathlib import Path

from .errors import CannotRun

# The checkout, or share/interop-suite of an installation.
ROOT = Path(__file__).resolve().parent.parent
IN_CHECKOUT = (ROOT / "CMakeLists.txt").exists()
PROGRAM = "./run_tests.py" if IN_CHECKOUT else "interop-suite"

_ADVICE = "./run_tests.py --install-deps installs what the build needs"


def _cmake(*arguments: str) -> None:
    done = subprocess.run(["cmake", *arguments], stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          check=False)
    if done.returncode != 0:
        sys.stderr.buffer.write(done.stdout)
        raise CannotRun(f"the build failed; {_ADVICE}")


def _build(folder: Path) -> None:
    if not shutil.which("cmake"):
        raise CannotRun(f"cmake is missing; {_ADVICE}")
    folder.mkdir(exist_ok=True)
    # Shards on one machine may start together.
    with open(folder / ".lock", "w", encoding="ascii") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "interop-tests").exists():
            print(f"Building into {folder}; this takes a few minutes.", file=sys.stderr)
            fresh = not (folder / "CMakeCache.txt").exists()
            generator = ["-G", "Ninja"] if fresh and shutil.which("ninja") else []
            _cmake("-S", str(ROOT), "-B", str(folder), *generator)
        _cmake("--build", str(folder), "--target", "interop-tests", "-j", str(usable_cores()))


def usable_cores() -> int:
    return len(os.sched_getaffinity(0))


def find_binary(given: Path | None) -> Path:
    if given:
        binary = given.absolute()
    elif IN_CHECKOUT:
        _build(ROOT / "build")
        binary = ROOT / "build" / "interop-tests"
    else:
        binary = ROOT.parent.parent / "bin" / "interop-tests"
    if not (binary.is_file() and os.access(binary, os.X_OK)):
        raise CannotRun(f"{binary} is not an executable file")
    return binary
