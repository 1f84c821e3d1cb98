"""The quick tier: a fixed sample, chosen from the names alone. docs/running-in-ci.md states the rule."""
from __future__ import annotations

import functools
import itertools
import re
from collections import Counter
from typing import Hashable, Iterator, NamedTuple

from .catalog import APIS, TILINGS, Catalog, Group
from .formats import codec_of, families, format_rank

# How a case reaches an object, as against what it does with it.
_SETTINGS = frozenset((*TILINGS, *APIS, "bind", "dsa"))
_SERIAL = re.compile(r"\d+|[a-z]+\d{3,}")
_OPERATION = re.compile(r"(gl|vk)_(?!writer|reader)\w+")
_FEW_OPERATIONS = 4
_LARGE, _RARE = 1000, 0.02
# Names that promise much work, or a second process.
_COSTLY = re.compile(r"\d{3,}x\d{3,}|\d{4,}_wide|\d{6,}_bytes|no_leak|slow|race|\w*process(es)?")
# These need no capability beyond the format's, so they show a format on any driver that has it.
_TRANSFERS = {"upload", "copy"}


class _Variant(NamedTuple):
    """A name without its group and its format."""
    costly: bool
    transfers: bool
    narrow: bool  # a rare part on desktop GL: it is taken only once, and more drivers have GLES
    operation: tuple[str, ...]
    directions: tuple[str, ...]
    needs: frozenset[Hashable]


@functools.lru_cache(maxsize=None)
def _variant(group: str, text: str, rare: frozenset[str]) -> _Variant:
    parts = [part for part in text.split("/") if not _SERIAL.fullmatch(part)]
    operation = tuple(part for part in parts if part not in _SETTINGS)
    costly = any(map(_COSTLY.fullmatch, (group, *operation)))
    paired = [part for part in operation if not _COSTLY.fullmatch(part)] if costly else parts
    directions = tuple(part for part in parts if part.startswith("to_"))
    return _Variant(costly, not _TRANSFERS.isdisjoint(parts), "gl" in parts and not rare.isdisjoint(parts),
                    operation, directions,
                    frozenset([*((part, directions) for part in operation), *parts,
                               *itertools.combinations((part for part in paired if part not in rare), 2)]))


def _rare_parts(group: Group) -> frozenset[str]:
    """The entries of a long table of operations."""
    counts = Counter("/".join(group.cases).split("/"))
    if len(group.cases) <= _LARGE:
        return frozenset(filter(_OPERATION.fullmatch, counts))
    return frozenset(part for part, count in counts.items() if count < _RARE * len(group.cases))


def _sample(group: Group) -> Iterator[str]:
    """Goes through the cases, the plainest first, and takes each that shows something new."""
    cases, rare = [], _rare_parts(group)
    states: set[tuple[str, str]] = set()
    for case, parameters in zip(group.cases, group.parameters or [{}] * len(group.cases)):
        if "state" in parameters:
            # Each state once, with its operation.
            if (state := (parameters["operation"], parameters["state"])) not in states:
                states.add(state)
                yield case
            continue
        first, _, rest = case.partition("/")
        cases.append((case, first, _variant(group.name, rest, rare)) if first[:1].isupper()
                     else (case, "", _variant(group.name, case, rare)))
    few = len({variant.operation for _, format_name, variant in cases if format_name}) <= _FEW_OPERATIONS
    # Without a plain transfer, a group is about something else than formats.
    by_family = not few and not any(variant.transfers for _, format_name, variant in cases if format_name)
    directed = any(variant.directions for _, format_name, variant in cases if format_name) and not few
    seen: set[Hashable] = set()
    asked: set[Hashable] = set()
    for case, format_name, variant in sorted(
            cases, key=lambda each: (each[2].costly, format_rank(each[1]), not each[2].transfers, each[2].narrow)):
        needs = set(variant.needs - seen)
        use = variant.operation if few else variant.directions
        if format_name and (use or not directed) and (format_name, use) not in asked:
            asked.add((format_name, use))
            kinds = families(format_name) if by_family else [format_name]
            needs.update((kind, use) for kind in kinds)
        if format_name.endswith("_BLOCK") and not by_family:  # no compressed format is on every driver
            needs.update((codec_of(format_name), need) for need in variant.needs)
        if not needs <= seen:
            seen |= needs
            yield case


def quick_tier(catalog: Catalog) -> list[str]:
    """In the catalog's order."""
    names = []
    for group in catalog.groups:
        chosen = set(_sample(group))
        names += [f"{group.name}.{case}" for case in group.cases if case in chosen]
    return names
