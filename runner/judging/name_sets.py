"""Sets of names in few lines, as in g.{a b}/{x y/z} for g.a/x, g.a/y/z, g.b/x and g.b/y/z."""
from __future__ import annotations

import re
from typing import Iterable, Iterator

_Tails = frozenset[tuple[str, ...]]
_COMFORTABLE = 200  # columns
_SHORT_PREFIX = 44
_MOST_NAMES = 1_000_000
_DEEPEST = 32


def _either(alternatives: list[str]) -> str:
    return alternatives[0] if len(alternatives) == 1 else "{" + " ".join(alternatives) + "}"


def _branches(tails: _Tails) -> Iterator[tuple[str, _Tails]]:
    """First parts that are followed by the same are written once."""
    after: dict[str, set[tuple[str, ...]]] = {}
    for first, *rest in sorted(tails):
        after.setdefault(first, set()).add(tuple(rest))
    firsts: dict[_Tails, list[str]] = {}
    for first, rests in after.items():
        for part in filter(None, (rests & {()}, rests - {()})):  # a name may be the start of another
            firsts.setdefault(frozenset(part), []).append(first)
    return ((_either(words), rests - {()}) for rests, words in firsts.items())


def _nested(tails: _Tails) -> str:
    return _either([f"{head}/{_nested(rests)}" if rests else head for head, rests in _branches(tails)])


def _by_ending(tails: _Tails) -> Iterator[tuple[str, _Tails]]:
    """The other way round: endings that follow the same first parts are written once."""
    firsts: dict[tuple[str, ...], list[str]] = {}
    for first, *rest in sorted(tails):
        firsts.setdefault(tuple(rest), []).append(first)
    endings: dict[tuple[str, bool], set[tuple[str, ...]]] = {}
    for ending, words in firsts.items():
        endings.setdefault((_either(words), bool(ending)), set()).add(ending)
    return ((head, frozenset(rests - {()})) for (head, _), rests in endings.items())


def _lines(prefix: str, tails: _Tails) -> list[str]:
    whole = prefix + _nested(tails)
    if len(whole) <= _COMFORTABLE or len(prefix) > _SHORT_PREFIX:
        return [whole]
    ways = {tuple(way(tails)): None for way in (_branches, _by_ending)}  # often they are the same
    return min(([line for head, rests in way for line in (_lines(f"{prefix}{head}/", rests) if rests else
                                                          [prefix + head])] for way in ways),
               key=lambda lines: len(str(lines)))


def condense(names: Iterable[str]) -> list[str]:
    groups: dict[str, set[tuple[str, ...]]] = {}
    for group, _, case in (name.partition(".") for name in names):
        groups.setdefault(group, set()).add(tuple(case.split("/")))
    return sorted(line for group, tails in groups.items() for line in _lines(f"{group}.", frozenset(tails)))


def expand(text: str) -> list[str]:
    """Raises ValueError with the cause."""
    # For each open brace: the names before it, and its finished alternatives.
    stack: list[tuple[list[str], list[str]]] = []
    names = [""]
    for token in re.findall(r"[{}]|\s+|[^{}\s]+", re.sub(r"(?<=\{)\s+|\s+(?=\})", "", text.strip())):
        if token == "{":
            stack.append((names, []))
            names = [""]
        elif not stack and (token == "}" or token.isspace()):
            raise ValueError("a '}' lacks its '{'" if token == "}" else "a name has a space outside braces")
        elif token.isspace():
            stack[-1][1].extend(names)
            names = [""]
        elif token == "}":
            heads, tails = stack.pop()
            if len(heads) * (len(tails) + len(names)) > _MOST_NAMES:
                raise ValueError(f"the braces stand for more than {_MOST_NAMES} names")
            names = [head + tail for head in heads for tail in (*tails, *names)]
        else:
            names = [name + token for name in names]
        if len(stack) > _DEEPEST:
            raise ValueError(f"the braces are nested more than {_DEEPEST} deep")
    if stack:
        raise ValueError("a '{' lacks its '}'; within braces, only spaces separate names")
    return names
