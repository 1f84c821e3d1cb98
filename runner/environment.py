"""The environment variables that choose what a run tests."""
from __future__ import annotations

import os
from typing import Mapping

from .text import printable

STACK = "INTEROP_STACK"
CHIPS = {"nogpu-amd": "AMDGPU_GPU_ID", "nogpu-adreno": "FD_GPU_ID", "nogpu-intel": "INTEL_STUB_GPU_PLATFORM"}
MESA_SETTINGS = ("MESA_GLES_VERSION_OVERRIDE", "mesa_glthread")


def recorded() -> dict[str, str]:
    return {name: printable(os.environ[name]) for name in (STACK, *CHIPS.values(), *MESA_SETTINGS)
            if os.environ.get(name)}


def has_no_gpu(variables: Mapping[str, str]) -> bool:
    return variables.get(STACK, "").startswith("nogpu-")


def without_stack(variables: Mapping[str, str]) -> dict[str, str]:
    return {name: value for name, value in variables.items() if name != STACK}


def command_prefix(variables: Mapping[str, str]) -> list[str]:
    """What gives a command these variables again, with a shell or without."""
    settings = [f"{name}={value}" for name, value in without_stack(variables).items()]
    stack = ["tools/stack", variables[STACK]] if STACK in variables else []
    return ["env", *settings, *stack] if settings else stack
