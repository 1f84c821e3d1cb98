"""Shrinks a failing script until no step, round or argument is to spare, or the time is up."""
from __future__ import annotations

import itertools
import re
import time
from typing import Callable, Iterator

Lines = list[str]
# What every step of its kind needs, or what makes an object simpler.
_NEEDED = re.compile(r"from=|in=")
_LISTS_OBJECTS = ("to_gl", "to_vulkan", "gl.signal", "vk.signal", "gl.signal_alone", "vk.signal_alone", "delete")


class _OutOfTime(Exception):
    pass


def _rounds(lines: Lines) -> int:
    return sum(int(line.split()[1]) for line in lines if line.startswith("repeat "))


def _size(lines: Lines) -> tuple[int, int, int]:
    return len(lines), _rounds(lines), sum(len(line.split()) for line in lines)


def _without(lines: Lines, *gone: int) -> Lines:
    return [line for index, line in enumerate(lines) if index not in gone]


def _replaced(lines: Lines, index: int, words: list[str]) -> Lines:
    return [*lines[:index], " ".join(words), *lines[index + 1:]]


def _runs_removed(lines: Lines) -> Iterator[Lines]:
    """Long runs first, and from the end, since nothing after the failure matters."""
    length = len(lines)
    while length > 1:
        length = (length + 1) // 2
        for end in range(len(lines), 1, -length):
            yield [*lines[:max(end - length, 1)], *lines[end:]]


def _pairs_removed(lines: Lines) -> Iterator[Lines]:
    """A handover goes only together with the one back, and 'repeat' with its 'end'."""
    for pair in itertools.combinations(range(1, len(lines)), 2):
        yield _without(lines, *pair)


def _fewer_rounds(lines: Lines) -> Iterator[Lines]:
    for index, line in enumerate(lines):
        if line.startswith("repeat "):
            rounds = int(line.split()[1])
            for fewer in sorted({1, rounds // 2, rounds * 3 // 4, rounds - 1} - {0, rounds}):
                yield _replaced(lines, index, ["repeat", str(fewer)])


def _words_removed(lines: Lines) -> Iterator[Lines]:
    for index, words in enumerate(map(str.split, lines)):
        first = {"image": 5, "buffer": 3, **dict.fromkeys(_LISTS_OBJECTS, 1)}.get(words[0], 2)
        for at in range(first, len(words)):
            if not _NEEDED.match(words[at]) and not words[at].startswith(("api=", "seed=", "data=")):
                yield _replaced(lines, index, _without(words, at))


def _unrolled(lines: Lines) -> Lines | None:
    """A short loop written out, since its rounds may each need other steps."""
    start = next((index for index, line in enumerate(lines) if re.fullmatch(r"repeat [23]", line)), None)
    if start is None:
        return None
    end = lines.index("end", start)

    def in_round(line: str, number: int) -> str:
        words = line.split()
        if "fresh" not in words:
            return line
        data = sum(int(word[5:]) for word in words if word.startswith("data=")) + number
        return " ".join([*(word for word in words if word != "fresh" and not word.startswith("data=")), f"data={data}"])

    rounds = range(_rounds([lines[start]]))
    return [*lines[:start], *(in_round(line, number) for number in rounds for line in lines[start + 1:end]),
            *lines[end + 1:]]


class Shrinker:
    """`repair` makes a valid script of any lines, and `fails` says whether one still shows the failure."""

    def __init__(self, repair: Callable[[str], str], fails: Callable[[str], bool], seconds: float) -> None:
        self._repair, self._fails = repair, fails
        self._deadline = time.monotonic() + seconds
        self._passing: set[str] = set()

    def _improved(self, lines: Lines, candidates: Iterator[Lines]) -> Lines | None:
        for candidate in candidates:
            if time.monotonic() > self._deadline:
                raise _OutOfTime
            text = self._repair("\n".join(candidate))
            repaired = text.splitlines()
            if len(repaired) > 1 and _size(repaired) < _size(lines) and text not in self._passing:
                if self._fails(text):
                    return repaired
                self._passing.add(text)
        return None

    def _steps(self, lines: Lines) -> Iterator[Lines]:
        """Ever smaller scripts, until no move helps."""
        before = None
        while before != lines:
            before = lines
            for moves in (_runs_removed, _fewer_rounds, _words_removed, _pairs_removed):
                while better := self._improved(lines, moves(lines)):
                    lines = better
                    yield lines

    def shrink(self, script: str) -> tuple[str, bool]:
        """The shortest script found, and whether the search ended in time."""
        lines = script.splitlines()
        finished = True
        try:
            for lines in self._steps(lines):
                pass
            flat = _unrolled(lines)
            if flat and self._fails(text := self._repair("\n".join(flat))):
                lines = min(lines, *self._steps(text.splitlines()), text.splitlines(), key=_size)
        except _OutOfTime:
            finished = False
        return "\n".join(lines) + "\n", finished
