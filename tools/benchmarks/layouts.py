"""Which layouts Vulkan gives the suite's optimal images, by the debug output of a driver without a GPU."""
from __future__ import annotations

import os
import re
import subprocess
from collections import Counter
from typing import Callable

from runner.base.errors import CannotRun
from runner.choosing.catalog import load_catalog

from .runs import binary

_FORMATS = "R8_UNORM|R8G8B8A8_(UNORM|SRGB)|A2B10G10R10_UNORM_PACK32|R16G16B16A16_SFLOAT|R32_UINT|D16_UNORM|D32_SFLOAT"
_CASES = {
    "as specified": r"(image_overwrite.{}/optimal/gl/draw|depth_stencil.{}/optimal/gl/bind/to_gl/copy/fetch"
                    r"|image_shape.{}/optimal/.*/2d/1920x1080/.*)",
    "format_list": "format_list.{}/.*/to_gl/render",
    **{way: rf"application.{{}}/optimal/\w+/{way}"
       for way in ("khronos", "nvidia", "monado", "monado_upload", "chromium")}}


def _of_radv(printed: str) -> str:
    mode = re.search(r"swmode=(\d+)", printed)
    return " with ".join([f"swizzle mode {mode[1]}", *sorted(set(re.findall(r"\b(DCC|HTile|CMask):", printed)))]
                         ) if mode else ""


def _of_turnip(printed: str) -> str:
    level = re.search(r"layersz +\d+, *\d+ (\w+)", printed)
    return level[1] if level else ""


def _of_anv(printed: str) -> str:
    reason = re.search(r"Disabling aux: (.*)", printed)
    return f"no compression: {reason[1]}" if reason else "nothing said against compression"


_DRIVERS: dict[str, tuple[dict[str, str], Callable[[str], str]]] = {
    "nogpu-amd": ({"RADV_DEBUG": "img"}, _of_radv),
    "nogpu-adreno": ({"TU_DEBUG": "layout"}, _of_turnip),
    "nogpu-intel": ({"INTEL_DEBUG": "perf", "MESA_VK_LOG": "warning"}, _of_anv)}


def measure() -> None:
    if os.environ.get("INTEROP_STACK") not in _DRIVERS:
        raise CannotRun(f"this needs one of the stacks {', '.join(_DRIVERS)}")
    variables, layout_in = _DRIVERS[os.environ["INTEROP_STACK"]]
    names = load_catalog([str(binary())]).names()
    for title, pattern in _CASES.items():
        counts: Counter[tuple[str, str]] = Counter()
        # A process for each, since ANV says each thing once.
        for name in filter(re.compile(pattern.replace("{}", f"({_FORMATS})")).fullmatch, names):
            done = subprocess.run([binary(), "--no-data", f"--gtest_filter={name}"], env={**os.environ, **variables},
                                  capture_output=True, text=True, check=False)
            if "[       OK ]" in done.stdout:
                counts["depth" if ".D" in name else "colour", layout_in(done.stderr)] += 1
        print(title, *(f"  {count:3} {kind}: {layout}" for (kind, layout), count in sorted(counts.items())), sep="\n")
