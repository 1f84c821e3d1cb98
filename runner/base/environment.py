"""The environment variables that choose or tune what a run tests."""
from __future__ import annotations

import hashlib
import os
import re
from pathlib import Path
from typing import Mapping

from .text import printable

STACK = "INTEROP_STACK"
CHIPS = {"nogpu-amd": "AMDGPU_GPU_ID", "nogpu-adreno": "FD_GPU_ID", "nogpu-intel": "INTEL_STUB_GPU_PLATFORM"}
MESA_SETTINGS = ("MESA_GLES_VERSION_OVERRIDE", "mesa_glthread")
# Expectations may depend on these, and tools/stack reads them.
_SETTINGS = (*CHIPS.values(), *MESA_SETTINGS)
_SET_BY_STACK = "INTEROP_STACK_SET"


def recorded() -> dict[str, str]:
    lines = Path(__file__).with_name("driver_variables.txt").read_text("ascii").splitlines()
    prefixes, secrets = (tuple(line[1:] for line in lines if line.startswith(mark)) for mark in "^!")
    return {name: printable(value) for name, value in sorted(os.environ.items())
            if value and (name == STACK or name.startswith(prefixes))
            and not any(word in name.upper() for word in secrets) and not re.match(r".*://|[^/]*:[^/]*@", value)}


def has_no_gpu(variables: Mapping[str, str]) -> bool:
    return variables.get(STACK, "").startswith("nogpu-")


def settings(variables: Mapping[str, str]) -> dict[str, str]:
    return {name: variables[name] for name in _SETTINGS if name in variables}


def command_prefix(variables: Mapping[str, str]) -> list[str]:
    """What gives a command these variables again in a new shell."""
    def env(chosen: Mapping[str, str]) -> list[str]:
        return ["env", *(f"{name}={value}" for name, value in chosen.items())] if chosen else []

    if STACK not in variables:
        return env(variables)
    again = os.environ.get(_SET_BY_STACK, "").split()
    # After the stack, which would replace them.
    own = {name: value for name, value in variables.items() if name not in (STACK, *_SETTINGS)
           and f"{name}={hashlib.sha256(value.encode()).hexdigest()[:12]}" not in again}
    return [*env(settings(variables)), "tools/stack", variables[STACK], *env(own)]
