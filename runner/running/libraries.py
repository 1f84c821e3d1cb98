"""Picks the drivers from the libraries that a worker has loaded."""
from __future__ import annotations

import re
from typing import Iterable, Mapping

from ..base.text import printable

# Drivers have any name, so it is the others that are listed.
_SUPPORT = re.compile(
    r"ld-|lib(c|m|dl|rt|pthread|stdc\+\+|c\+\+\w*|gcc_s|atomic|unwind|asan|ubsan|epoxy|fmt|png\d*|z|z3|zstd|lzma|bz2|"
    r"expat|xml2|icu\w+|edit|ffi|tinfo|bsd|md|elf|sensors|udev|cap|hwloc|ltdl|display-info|X\w+(-xcb)?|xcb[\w-]*|"
    r"xshmfence|wayland-\w+)\.so")


def driver_libraries(loaded: Iterable[Mapping[str, str]]) -> dict[str, str]:
    """Build ids by path."""
    return {printable(each["path"]): each["build_id"] for each in sorted(loaded, key=lambda each: each["path"])
            if not _SUPPORT.match(each["path"].rpartition("/")[2])}


def other_build(first: Mapping[str, str], second: Mapping[str, str]) -> str:
    """A library that both have, wherever it lies, but not in one build."""
    builds = [{(path.rpartition("/")[2], build) for path, build in each.items()} for each in (first, second)]
    only_first, only_second = ({name for name, _ in one - other} for one, other in (builds, builds[::-1]))
    return min(only_first & only_second, default="")
