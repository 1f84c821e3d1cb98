"""Chooses cases by format, tiling, API, name and shard."""
from __future__ import annotations

import difflib
import re
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import Mapping, Sequence

from .catalog import APIS, TILINGS, Catalog, parts_of
from ..base.errors import CannotRun
from .quick import quick_tier

_DECORATION = re.compile(r"^(VK_FORMAT_|VK_IMAGE_TILING_|GL_)|(_TILING)?(_EXT|_KHR)$")


@dataclass
class Filters:
    formats: list[str] = field(default_factory=list)
    tilings: list[str] = field(default_factory=list)
    apis: list[str] = field(default_factory=list)
    include: list[str] = field(default_factory=list)
    exclude: list[str] = field(default_factory=list)
    shard: str = ""
    quick: bool = False


def _bare(name: str) -> str:
    return _DECORATION.sub("", name.strip().upper())


def _match(option: str, patterns: Sequence[str], spellings: Mapping[str, Sequence[str]]) -> set[str]:
    """The keys of `spellings` that have a spelling which one of the patterns matches."""
    chosen: set[str] = set()
    for pattern in (word for words in patterns for word in words.split(",") if word.strip()):
        found = {key for key, names in spellings.items()
                 if any(fnmatchcase(_bare(name), _bare(pattern)) for name in names)}
        if not found:
            known = {_bare(name): name for names in spellings.values() for name in names}
            nearest = difflib.get_close_matches(_bare(pattern), known, n=4, cutoff=0)
            raise CannotRun(f"unknown {option} '{pattern}'; the nearest are "
                            + ", ".join(known[name] for name in nearest))
        chosen |= found
    return chosen


def _compile(option: str, expressions: Sequence[str]) -> list[re.Pattern[str]]:
    try:
        return [re.compile(expression, re.IGNORECASE) for expression in expressions]
    except re.error as error:
        raise CannotRun(f"{option} {error.pattern!r} is no regular expression: {error}") from error


def parse_shard(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"([0-9]{1,9})/([0-9]{1,9})", text or "1/1")
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise CannotRun(f"the shard '{text}' is not I/N with 1 <= I <= N")
    return int(match[1]), int(match[2])


def select(catalog: Catalog, filters: Filters) -> list[str]:
    """The names, in the catalog's order, which keeps cases with the same shaders together."""
    names = quick_tier(catalog) if filters.quick else catalog.names()
    formats = {name: (name, f"GL_{gl}") if gl else (name,) for name, gl in catalog.formats.items()}
    axes: list[tuple[str, list[str], Mapping[str, Sequence[str]]]] = [
        ("format", filters.formats, formats),
        ("tiling", filters.tilings, {name: (name,) for name in TILINGS}),
        ("api", filters.apis, {name: (name,) for name in APIS})]
    for option, patterns, spellings in axes:
        if patterns:
            wanted = _match(option, patterns, spellings)
            names = [name for name in names if not wanted.isdisjoint(parts_of(name))]
    include, exclude = _compile("-t", filters.include), _compile("-x", filters.exclude)
    names = [name for name in names
             if (not include or any(pattern.search(name) for pattern in include))
             and not any(pattern.search(name) for pattern in exclude)]
    if not names:
        raise CannotRun("the filters select no case" + (" of the quick tier" if filters.quick else ""))
    index, count = parse_shard(filters.shard)
    if index > len(names):
        raise CannotRun(f"shard {index}/{count} is empty: the filters select {len(names)} cases")
    # Dealing the cases out like cards spreads the slow groups evenly.
    return names[index - 1::count]
