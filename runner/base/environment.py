"""The environment variables that choose or tune what a run tests."""
from __future__ import annotations

import hashlib
import os
import re
from typing import Mapping

from .text import printable

STACK = "INTEROP_STACK"
CHIPS = {"nogpu-amd": "AMDGPU_GPU_ID", "nogpu-adreno": "FD_GPU_ID", "nogpu-intel": "INTEL_STUB_GPU_PLATFORM"}
MESA_SETTINGS = ("MESA_GLES_VERSION_OVERRIDE", "mesa_glthread")
# Expectations may depend on these, and tools/stack reads them.
_SETTINGS = (*CHIPS.values(), *MESA_SETTINGS)
_SET_BY_STACK = "INTEROP_STACK_SET"
_PREFIXES = (
    "LD_LIBRARY_PATH", "LD_PRELOAD", "VK_", "__EGL_", "EGL_", "GBM_", "OCL_", "OPENCL_", "INTEROP_PLANT",
    "MESA_", "mesa_", "LIBGL_", "GALLIUM_", "GALLIVM_", "DRI_PRIME", "DRIRC_", "NIR_", "ZINK_", "LP_", "LVP_", "RUSTICL_",
    "AMD_", "AMDGPU_", "RADV_", "ACO_", "R600_", "radeonsi_", "radv_", "INTEL_", "ANV_", "TU_", "FD_", "IR3_", "PAN_",
    "PANVK_", "V3D_", "V3DV_", "PVR_", "ASAHI_", "ETNA_", "VN_", "VIRGL_", "NOUVEAU_", "NVK_", "NAK_",
    "__GL_", "__NV_", "__VK_", "MALI_", "ANGLE_", "POCL_")
# A vendor's prefix may also start the name of its credentials.
_SECRET_NAME = re.compile(r"TOKEN|SECRET|PASSW|PASSPHRASE|CREDENTIAL|AUTH|COOKIE|LICEN[CS]E|JWT|KEY|_PAT$|_PASS$",
                          re.IGNORECASE)


def recorded() -> dict[str, str]:
    return {name: printable(value) for name, value in sorted(os.environ.items())
            if value and (name == STACK or name.startswith(_PREFIXES))
            and not _SECRET_NAME.search(name) and "://" not in value}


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
