"""Gives frames their function, file and line, if a symboliser is installed and the library has them."""
from __future__ import annotations

import os
import re
import shutil
import subprocess
from typing import Sequence

from ..base.text import from_bytes
from ..results.record import Frame

# They share their options and their output. The first is by far the fastest on a large driver.
_SYMBOLISERS = ("llvm-addr2line", "addr2line", "eu-addr2line")
_LIMIT_SECONDS = 30
_SECTION_NAMES = 1 << 16  # lie within this many bytes of a library's end


def _has_symbol_table(library: str) -> bool:
    with open(library, "rb") as file:
        file.seek(max(0, os.path.getsize(library) - _SECTION_NAMES))
        return b"\0.symtab\0" in file.read()


def _look_up(library: str, addresses: Sequence[int]) -> list[tuple[str, str, int]]:
    program = next((name for name in _SYMBOLISERS if shutil.which(name)), None)
    if not program:
        return []
    try:
        # In a stripped library, addr2line names whichever exported function comes before.
        named = _has_symbol_table(library)
        lines = from_bytes(subprocess.run([program, "-f", "-C", "-e", library, *map(hex, addresses)], check=True,
                                          capture_output=True, timeout=_LIMIT_SECONDS).stdout).splitlines()
    except (OSError, subprocess.SubprocessError):
        return []
    found = []
    for function, place in zip(lines[::2], lines[1::2]):
        source = re.match(r"(.+?):([1-9]\d*)", place)
        function = re.sub(r"(?<=\w)(?<!operator)[(<].*", "", function) if function != "??" and (source or named) else ""
        found.append((function, os.path.normpath(source[1]), int(source[2])) if source else (function, "", 0))
    return found


class Symboliser:
    """Remembers its answers, since one fault crashes many cases in one place."""

    def __init__(self) -> None:
        self._known: dict[tuple[str, int], tuple[str, str, int]] = {}

    def name(self, frames: Sequence[Frame]) -> list[Frame]:
        # An outer frame's address is the one after its call, which may belong to the next line.
        keys = [(frame.library, int(frame.offset, 16) - bool(depth)) for depth, frame in enumerate(frames)]
        for library in {library for library, _ in keys if library}:
            wanted = sorted({key for key in keys if key[0] == library and key not in self._known})
            self._known.update(dict.fromkeys(wanted, ("", "", 0)))
            if wanted:
                self._known.update(zip(wanted, _look_up(library, [address for _, address in wanted])))
        places = (self._known.get(key, ("", "", 0)) for key in keys)
        return [frame._replace(function=function or frame.function, file=file, line=line)
                for frame, (function, file, line) in zip(frames, places)]
