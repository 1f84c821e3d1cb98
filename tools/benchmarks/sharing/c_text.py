"""C source as tokens, before macros are expanded, with room to insert text around each."""
from __future__ import annotations

import re
from typing import Callable, Iterator

from runner.base.errors import CannotRun

_CONDITIONAL = re.compile(r"(^[ \t]*#[ \t]*(?:if|ifdef|ifndef|elif|else|endif)\b(?:\\\n|.)*)", re.MULTILINE)
_TOKEN = re.compile(r"""/\*[\s\S]*?\*/ | //.* | ^[ \t]*\#(?:\\\n|.)*
                      | ("(?:\\.|[^"\\])*" | '(?:\\.|[^'\\])*' | \w+ | -> | \+\+ | -- | && | \|\| | <<=? | >>=?
                         | [-+*/%&|^<>=!]= | \S)""", re.VERBOSE | re.MULTILINE)


def without_conditionals(text: str, preprocess: Callable[[str], str]) -> str:
    """Blanks #if and its kin, and what they leave out. Every line keeps its number."""
    parts = _CONDITIONAL.split(text)
    marked = "".join(f"{part}\nLIVE_PART_{i + 1}" if i % 2 else part for i, part in enumerate(parts))
    live = {0, *map(int, re.findall(r"LIVE_PART_(\d+)", preprocess(marked)))}
    return "".join(part if i in live else "\n" * part.count("\n") for i, part in enumerate(parts))


class Tokens:
    """A range of them runs from `start` up to, but without, `end`."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._found = [each for each in _TOKEN.finditer(text) if each[1]]
        self.words = [each[1] for each in self._found]
        self.before, self.after = [""] * len(self.words), [""] * len(self.words)
        self.closer: dict[int, int] = {}
        opened: list[int] = []
        for i, word in enumerate(self.words):
            if word in ("(", "[", "{"):
                opened.append(i)
            elif word in (")", "]", "}"):
                self.closer[opened.pop()] = i

    def line(self, i: int) -> int:
        return self._text.count("\n", 0, self._found[i].start()) + 1

    def outermost(self, start: int, end: int | None = None) -> Iterator[int]:
        """Of a pair of brackets, only the opening one."""
        while start < (len(self.words) if end is None else end):
            yield start
            start = self.closer.get(start, start) + 1

    def find(self, start: int, end: int, *words: str) -> int:
        """Outside brackets. Returns `end` if there is none."""
        return next((i for i in self.outermost(start, end) if self.words[i] in words), end)

    def split(self, start: int, end: int, *separators: str) -> Iterator[tuple[int, int]]:
        while start < end:
            stop = self.find(start, end, *separators)
            yield start, stop
            start = stop + 1

    def body_of(self, function: str) -> int:
        for i in self.outermost(0):
            if self.words[i:i + 2] == [function, "("] and self.words[self.closer[i + 1] + 1] == "{":
                return self.closer[i + 1] + 1
        raise CannotRun(f"the function {function} is not defined where it was")

    def text(self) -> str:
        """With the insertions."""
        pieces, done = [], 0
        for before, found, after in zip(self.before, self._found, self.after):
            pieces += [self._text[done:found.start()], before, found[1], after]
            done = found.end()
        return "".join(pieces) + self._text[done:]
