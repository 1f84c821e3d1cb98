"""Debian's Piglit."""
from __future__ import annotations

import ast
import glob
import gzip
import os
import re
from pathlib import Path

from runner.base.errors import CannotRun


def folder() -> Path:
    found = glob.glob("/usr/lib/*/piglit")
    if not found:
        raise CannotRun("Debian's piglit is missing; the next-* stacks have it")
    return Path(found[0])


def environment() -> dict[str, str]:
    return {**os.environ, "PIGLIT_SOURCE_DIR": str(folder()), "PIGLIT_PLATFORM": "surfaceless_egl"}


def command(program: str, *arguments: str) -> list[str]:
    return [str(folder() / "bin" / program), *arguments, "-auto", "-fbo"]


def interop_tests() -> dict[str, list[str]]:
    """The commands of its profile for EXT_external_objects and the fd companion."""
    with gzip.open(folder() / "tests/opengl.xml.gz", "rt", encoding="utf-8") as profile:
        lines = [ast.literal_eval(text) for text in re.findall(r"\['ext_external_objects[^]]*\]", profile.read())]
    return {" ".join(words).removeprefix("ext_external_objects").lstrip("-_"): command(*words) for words in lines}
