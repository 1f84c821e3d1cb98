"""The Debian packages that the project needs, and their installation."""
from __future__ import annotations

import os
import shutil
import subprocess
import sys
from typing import Sequence

from .errors import CannotRun

BUILD = ("g++", "cmake", "ninja-build", "pkg-config", "glslang-tools", "libvulkan-dev",
         "libepoxy-dev", "libegl-dev", "libgtest-dev", "libfmt-dev", "nlohmann-json3-dev",
         "libpng-dev", "libdrm-dev", "libglvnd-core-dev", "libgl-dev", "opencl-c-headers", "libgbm-dev",
         "python3-glad")  # for its copies of gl.xml and egl.xml
RUN = ("libvulkan1", "libegl1", "libgl1", "libgles2", "libopengl0", "mesa-vulkan-drivers",
       "libegl-mesa0", "libgl1-mesa-dri", "vulkan-validationlayers", "ocl-icd-libopencl1")


def _missing(packages: Sequence[str]) -> list[str]:
    listing = subprocess.run(["dpkg-query", "-W", "-f", "${Package} ${db:Status-Status}\n"],
                             capture_output=True, text=True, check=False).stdout
    installed = {line.split()[0] for line in listing.splitlines() if line.endswith(" installed")}
    return [package for package in packages if package not in installed]


def install(packages: Sequence[str]) -> None:
    if not shutil.which("apt-get"):
        raise CannotRun("--install-deps knows only apt. Install your distribution's equivalents "
                        "of: " + " ".join(packages))
    missing = _missing(packages)
    if not missing:
        return
    apt = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-q"]
    if os.geteuid() != 0:
        apt.insert(0, "sudo")
    # One unreachable source fails the update, though the packages may still be there.
    subprocess.run([*apt, "update"], stdout=sys.stderr, check=False)
    command = [*apt, "install", "-y", "--no-install-recommends", *missing]
    if subprocess.run(command, stdout=sys.stderr, check=False).returncode != 0:
        raise CannotRun("apt could not install: " + " ".join(missing))
