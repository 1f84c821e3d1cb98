"""Sorts failures into the sets that probably have one cause each. It knows nothing of documented faults."""
from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Hashable, Iterable, Iterator, Mapping, NamedTuple

from ..results.record import Record
from . import facts, scope
from .facts import Fact
from .population import Population, Scope, members, set_of, size

_MOST_KEYS = 100  # rarer ones share a group, which keeps the work linear
_MOST_MARKS = 20
_TELLING_DAMAGE = ("flipped", "channels swapped", "rows shifted, as by a wrong pitch")
_RARE = 0.2  # of all cases, for a fact to join two sets
# OpenCL is another driver, where GL and GLES are one. Depth and stencil have code of their own in every driver.
_OWN_PATHS = (Fact("api", "cl"), Fact("family", "depth or stencil"))
_ANY = "any damage"
_OBJECTS = ("format", "family", "shape")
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

    def focused(self, population: Population) -> Group:
        core = self.core if self.mark else population.typical(self.core)
        return Group(core, self.cases & ~core, self.mark)

    def where(self, population: Population, common: Scope) -> tuple[str, str]:
        text, neighbours = ((f"sequences whose shrunk scripts have {self.mark}", "") if self.mark
                            else scope.describe(population, self.core, common))
        return text + (f"; {size(self.guests)} more elsewhere" if self.guests else ""), neighbours


def _what_failed(record: Record) -> tuple[Hashable, ...]:
    on_buffer = record.object.get("type") == "buffer"
    if record.kind == "wrong_data":
        shape = record.damage if record.damage in _TELLING_DAMAGE else ""
        return record.kind, record.control == "general", shape, "offset" in record.object
    if record.kind == "crash":
        place = record.blamed and record.blamed.library and (record.blamed.function or record.blamed.offset)
        return record.kind, record.asserted or place or record.came
    # A case's first call on its object is an import, by whatever name.
    if record.kind == "refusal" or record.kind == "error" and record.object and not record.steps_taken:
        return "refusal", record.api, record.came, on_buffer
    if record.kind == "wrong_error":
        return record.kind, record.call.partition("'")[0]  # a call may quote its argument
    if record.kind == "premise":  # each format has a claim of its own
        return record.kind, record.relied_on_by, *(word for word in record.capability.split() if word.islower())
    return record.kind, record.call or record.capability or record.wording, record.came


def _by(indices: Iterable[int], keys: Mapping[int, Hashable]) -> list[int]:
    parts: dict[Hashable, list[int]] = {}
    for index in indices:
        parts.setdefault(keys[index], []).append(index)
    return [set_of(part) for part in sorted(parts.values(), key=len, reverse=True)]


def _telling(population: Population, cases: int) -> set[Fact]:
    """What sets them apart from passing cases, beyond the settings that many faults share."""
    return {fact for fact in population.scope_of(cases) if fact.key not in _SETTINGS}


def _joined(population: Population, pieces: list[Group], failures: Mapping[int, Failure]) -> list[Group]:
    """One fault shows in other operations on its kind of object, or does the same damage to other objects."""
    wholes: list[Group] = []
    homes: list[tuple[set[Fact], Hashable, Group]] = []
    for piece in sorted(pieces, key=lambda each: -size(each.core)):
        damage = Counter((failures[index].news, failures[index].record.damage or failures[index].record.came)
                         if failures[index].record.damage or failures[index].record.frames else None
                         for index in members(piece.core)).most_common(1)[0][0]
        common = population.common(piece.core)
        home = next((home for needs, look, home in homes if needs <= common and look in (damage, _ANY)), piece)
        home.core, home.guests = home.core | piece.core, home.guests | piece.guests
        wholes += [piece] if home is piece else []
        telling = _telling(population, piece.core)
        objects = {fact for fact in telling if fact.key in _OBJECTS}
        ways = ({each} for fact in sorted(telling) for each in facts.kin(fact) if damage and each in common)
        homes += ((needs, look, home) for needs, look in ((objects, _ANY), *((way, damage) for way in ways))
                  if size(population.having(needs)) < _RARE * size(population.all))
    return wholes


def _by_scope(population: Population, cases: int, failures: Mapping[int, Failure]) -> Iterator[Group]:
    """Wrong data has many causes. Only the cases that pass can tell them apart."""
    sequences = {index: failures[index] for index in members(cases) if failures[index].marks}
    parts, rest = population.split(cases & ~set_of(list(sequences)))
    parts += _by(members(rest), {index: (failures[index].record.object.get("type"), *(
        fact for fact in sorted(population.facts(index)) if fact.key == "operation" or fact in _OWN_PATHS))
        for index in members(rest)})
    pieces = []
    for part in parts:
        telling = _telling(population, part)
        guests = [index for index in sequences if telling and telling <= population.facts(index)]
        sequences = {index: sequences[index] for index in sorted(sequences.keys() - set(guests))}
        pieces.append(Group(part, set_of(guests)))
    yield from (*_joined(population, pieces, failures), *_by_mark(sequences))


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
    alike = _by(failures, {index: (each.news, _what_failed(each.record)) for index, each in failures.items()})
    groups = [Group(sum(alike[_MOST_KEYS:]))] if alike[_MOST_KEYS:] else []
    crashes: list[Group] = []  # damaged memory kills the cases of one operation in many places
    for cases in alike[:_MOST_KEYS]:
        first = failures[next(members(cases))].record
        if first.kind == "wrong_data":
            groups += _by_scope(population, cases, failures)
        else:
            (crashes if first.kind == "crash" and not first.assertion else groups).append(
                Group(cases).focused(population))
    return [each.focused(population) for each in (*groups, *_joined(population, crashes, failures))]
