"""Sorts failing sequences by their shrunk scripts, since their names say nothing."""
from __future__ import annotations

import re
from collections import Counter
from typing import Hashable, Iterable, Iterator, Mapping, NamedTuple

from ..choosing.catalog import group_of
from ..results.result import Result
from .traits import oddities_of, operation_of

_SEQUENCES = ("history", "explore", "replay")
_SCRIPT = re.compile(r"^Script \(shrunk from .*\n((?:  .*\n?)+)", re.MULTILINE)
# Every script has some of these, to give an object its data and to see it.
_PLAIN_READS = {"gl.fetch", "gl.read_copy", "vk.fetch", "vk.read", "vk.read_copy"}
_PLAIN_WRITES = {"gl.draw", "gl.upload", "gl.write_copy", "vk.copy", "vk.render", "vk.write_copy"}
# Arguments that send a command down another path. Shrinking has removed those that do not matter.
_MANNERS = ("masked", "left_bound", "level_range", "zoom", "flip", "second_slot", "amid_state")
_MOST_GROUPS = 20


class Shrunk(NamedTuple):
    operations: frozenset[str]  # as in a case's name
    objects: frozenset[str]  # their formats and shapes
    marks: frozenset[str]  # as in "gl.clear* masked"


def shrunk_script(result: Result) -> Shrunk | None:
    found = _SCRIPT.search(result.message) if group_of(result.name) in _SEQUENCES else None
    lines = [line.split() for line in found[1].splitlines() if line.strip()] if found else []
    steps = [words for words in lines if words[0].startswith(("gl.", "vk.")) and words[0] not in _PLAIN_READS]
    telling = [words for words in steps if words[0] not in _PLAIN_WRITES] or steps
    if not telling:
        return None

    def mark(words: list[str]) -> str:
        arguments = {word.partition("=")[0] for word in words[2:]}
        return " ".join([words[0].partition("_")[0] + "*", *(each for each in _MANNERS if each in arguments)])

    return Shrunk(frozenset(words[0].replace(".", "_") for words in steps),
                  frozenset(word for words in lines if words[0] == "image" for word in words[2:4]),
                  frozenset(map(mark, telling)))


class NamedFailures:
    """The cases of the group 'operation' that fail in one way, each with its finding."""

    def __init__(self, homes: Iterable[tuple[str, int]]) -> None:
        self._by_operation: dict[str, dict[frozenset[str], int]] = {}
        for name, home in homes:
            if group_of(name) == "operation" and (words := operation_of(name)):
                self._by_operation.setdefault(words[0], {}).setdefault(frozenset(oddities_of(name)), home)

    def home_of(self, script: Shrunk) -> tuple[int, str] | None:
        """The finding of a case that fails with one of the script's operations on such an object."""
        return min(((home, operation.replace("_", ".", 1)) for operation in script.operations
                    for needs, home in self._by_operation.get(operation, {}).items() if needs <= script.objects),
                   default=None)


def common_mark(scripts: Iterable[Shrunk | None]) -> str:
    """Empty unless all were shrunk, and have one."""
    return min(frozenset.intersection(*(script.marks if script else frozenset[str]() for script in scripts)),
               default="")


def by_mark(scripts: Mapping[str, Shrunk], apart: Mapping[str, Hashable]) -> Iterator[tuple[str, list[str]]]:
    """The commonest mark takes all that have it, and so on. Cases that differ in `apart` never join."""
    left = dict(scripts)
    for _ in range(_MOST_GROUPS):
        counts = Counter((mark, apart[name]) for name, script in left.items() for mark in sorted(script.marks))
        if not counts:
            return
        mark, kind = counts.most_common(1)[0][0]
        names = [name for name, script in left.items() if mark in script.marks and apart[name] == kind]
        left = {name: left[name] for name in sorted(left.keys() - set(names))}
        yield mark, names
    if left:
        yield "", list(left)
