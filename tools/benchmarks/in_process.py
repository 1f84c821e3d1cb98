"""Builds and runs measure.cpp. Run as a module, it only builds, and prints the program's path."""
from __future__ import annotations

import os
import subprocess
import sys

from runner.base.build import BUILD, build
from runner.base.errors import CannotRun


def _built() -> str:
    build("interop-measure", "-DINTEROP_SELFTEST=ON")
    return str(BUILD / "selftest/interop-measure")


def measure(part: str) -> None:
    # The virtual machine is too slow to compile, so tools/stack builds outside it and sets this.
    program = os.environ.get("INTEROP_MEASURE_BINARY") or _built()
    status = subprocess.run([program, part], check=False).returncode
    if status != 0:
        advice = "; it needs dma-bufs and sync-fd fences, which tools/stack vm-llvmpipe has" if part == "cube" else ""
        raise CannotRun(f"{part} ended with status {status}{advice}")


if __name__ == "__main__":
    try:
        print(_built())
    except CannotRun as error:
        sys.exit(f"tools/benchmark: {error}")
