"""Sorts failures into the sets that probably have one cause each. It knows nothing of documented faults."""
from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Hashable, Iterable, Iterator, Mapping, NamedTuple

from ..base.text import count
from ..results.record import Record
from . import scope
from .facts import Fact
from .population import Population, Scope, members, set_of, size

_MOST_KEYS = 100  # rarer ones share a group, which keeps the work linear
_MOST_MARKS = 20
_SETTINGS = ("group", "api", "tiling", "entry_points", "direction", "role")


class Failure(NamedTuple):
    record: Record
    news: str  # why it is unexpected, if it is not simply a failure
    marks: frozenset[str] = frozenset()  # of a shrunk sequence, whose name says nothing


@dataclass
class Group:
    core: int  # the cases that say what it is about
    guests: int = 0  # sequences that have the same operation, and the few that are not typical
    mark: str = ""  # what the shrunk scripts share, if the core has only sequences

    @property
    def cases(self) -> int:
        return self.core | self.guests

    def where(self, population: Population, common: Scope) -> tuple[str, str]:
        text, neighbours = ((f"sequences whose shrunk scripts have {self.mark}", "") if self.mark
                            else scope.describe(population, self.core, common))
        return text + (f", and {count(size(self.guests), 'other')}" if self.guests else ""), neighbours


def _what_failed(record: Record) -> tuple[Hashable, ...]:
    on_buffer = record.object.get("type") == "buffer"
    if record.kind == "wrong_data":
        return record.kind, record.control == "general"
    if record.kind == "crash":
        place = record.blamed and record.blamed.library and (record.blamed.function or record.blamed.offset)
        return record.kind, record.asserted or place or record.came
    # A case's first call on its object is an import, by whatever name.
    if record.kind == "refusal" or record.kind == "error" and record.object and not record.steps_taken:
        return "refusal", record.api, record.came, on_buffer
    if record.kind == "wrong_error":
        return record.kind, record.call.partition("'")[0]  # a call may quote its argument
    return record.kind, record.call or record.capability or record.wording, record.came


def _by(indices: Iterable[int], keys: Mapping[int, Hashable]) -> list[int]:
    parts: dict[Hashable, list[int]] = {}
    for index in indices:
        parts.setdefault(keys[index], []).append(index)
    return [set_of(part) for part in sorted(parts.values(), key=len, reverse=True)]


def _telling(population: Population, cases: int) -> set[Fact]:
    """What sets them apart from passing cases, beyond the settings that many faults share."""
    return {fact for fact in population.scope_of(cases) if fact.key not in _SETTINGS}


def _pieces(population: Population, cases: int, records: Mapping[int, Record]) -> list[int]:
    """Wrong data has many causes. Only the cases that pass can tell them apart."""
    parts, rest = population.split(cases)
    parts += _by(members(rest), {index: next((fact for fact in population.facts(index) if fact.key == "command"),
                                             records[index].object.get("type")) for index in members(rest)})
    joined: list[tuple[int, set[Fact]]] = []
    for part in sorted(parts, key=size, reverse=True):
        common = population.common(part)
        home = next((place for place, (_, telling) in enumerate(joined) if telling and telling <= common), None)
        if home is None:
            joined.append((part, _telling(population, part)))
        else:
            joined[home] = joined[home][0] | part, joined[home][1]
    return [part for part, _ in joined]


def _by_mark(sequences: Mapping[int, Failure]) -> Iterator[Group]:
    """The commonest mark takes all that have it, and so on."""
    left = dict(sequences)
    for turn in range(_MOST_MARKS, 0, -1):
        if left:
            mark = min(Counter(mark for each in left.values() for mark in each.marks).items(),
                       key=lambda item: (-item[1], item[0]))[0] if turn > 1 else ""
            taken = [index for index, each in left.items() if mark in each.marks or not mark]
            left = {index: left[index] for index in sorted(left.keys() - set(taken))}
            yield Group(set_of(taken), mark=mark)


def group(population: Population, failures: Mapping[int, Failure]) -> list[Group]:
    records = {index: each.record for index, each in failures.items()}
    keys = {index: (each.news, _what_failed(each.record)) for index, each in failures.items()}
    alike = _by(failures, keys)
    groups = [Group(sum(alike[_MOST_KEYS:]))] if alike[_MOST_KEYS:] else []
    for cases in alike[:_MOST_KEYS]:
        if records[next(members(cases))].kind != "wrong_data":
            core = population.typical(cases)
            groups.append(Group(core, cases & ~core))
            continue
        sequences = {index: failures[index] for index in members(cases) if failures[index].marks}
        named = [Group(piece) for piece in _pieces(population, cases & ~set_of(list(sequences)), records)]
        for home in named:
            if telling := _telling(population, home.core):
                guests = [index for index in sequences if telling <= population.facts(index)]
                home.guests = set_of(guests)
                sequences = {index: sequences[index] for index in sorted(sequences.keys() - set(guests))}
        groups += [*named, *_by_mark(sequences)]
    return groups
