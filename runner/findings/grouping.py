"""Sorts failures into the sets that probably have one cause each. It knows nothing of documented faults."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Mapping, Sequence

from ..choosing.catalog import group_of, parts_of
from .scopes import Population, Scope, size
from .symptoms import DEATH, WRONG_DATA, Symptom
from .traits import SETTINGS, Kind, Trait, is_format, is_serial, oddities_of, operation_of

_MOST_SYMPTOMS = 100  # rarer ones share the last cluster, which keeps the work linear
_MOST_JOINED = 200
_MOST_SCATTERED = 50
_FEW = 6
_DWARFED = 10


@dataclass
class Cluster:
    cases: int
    scopes: list[Scope]  # each case lies in one of them
    symptoms: set[Symptom]

    def absorb(self, other: Cluster) -> None:
        self.cases |= other.cases
        self.scopes += other.scopes
        self.symptoms |= other.symptoms


def _marks(cluster: Cluster, only_of_images: bool) -> set[Trait]:
    """What its first scope has beyond a group and the settings, which many faults share."""
    return {trait for trait in cluster.scopes[0] if trait.kind in (Kind.FAMILY, Kind.SHAPE)
            or not (only_of_images or trait.kind is Kind.GROUP or trait.text in SETTINGS)}


def _oddity(name: str) -> str:
    """For a case in 'operation', the shape or else the format that sets it apart from the plainest."""
    return next(iter(oddities_of(name)), "") if group_of(name) == "operation" else ""


class _Joiner:
    def __init__(self, population: Population) -> None:
        self._population = population

    def _lies_within(self, inner: Cluster, outer: Cluster) -> bool:
        """Only a scope in which cases rarely pass says anything about the failures in it."""
        scope = self._population.having(outer.scopes[0])
        return bool(outer.scopes[0]) and not inner.cases & ~scope and (
            size(scope & self._population.passed) * _DWARFED <= size(outer.cases))

    def _groups(self, cluster: Cluster) -> set[str]:
        return self._population.groups_of(cluster.cases)

    def _topics(self, cluster: Cluster) -> set[tuple[str, ...]]:
        return {(group_of(name), *operation_of(name)[:1]) for name in self._population.members(cluster.cases)}

    def _dies_alike(self, larger: Cluster, smaller: Cluster) -> bool:
        """Damaged memory kills one operation's cases in many places, and the sequences that have it too."""
        def deaths(cluster: Cluster) -> set[str]:
            return {each.text.partition(" in ")[0] for each in cluster.symptoms}

        if not all(DEATH in each for each in deaths(smaller)) or not deaths(smaller) <= deaths(larger):
            return False
        topics = self._topics(larger)
        return all((group_of(name), *operation_of(name)[:1]) in topics or is_serial(parts_of(name)[-1])
                   for name in self._population.members(smaller.cases)
                   ) and bool(self._groups(smaller) & self._groups(larger) & {"operation", "history"})

    def _odd_alike(self, *clusters: Cluster) -> bool:
        """A few operations that go wrong in one shape, or with one kind of damage in one format."""
        if any(size(each.cases) > _MOST_SCATTERED for each in clusters):
            return False
        oddity, *others = {_oddity(name) for each in clusters for name in self._population.members(each.cases)}
        damage, *further = {symptom.text.partition(" (")[2] for each in clusters for symptom in each.symptoms}
        return bool(oddity) and not others and (not is_format(oddity) or bool(damage) and not further)

    def belong_together(self, larger: Cluster, smaller: Cluster) -> bool:
        gists = {each.gist for each in larger.symptoms}
        shared = [each for each in smaller.symptoms if each.gist in gists]
        if any(not each.vague for each in shared) or self._dies_alike(larger, smaller):
            return True
        if self._lies_within(smaller, larger) and (shared or self._lies_within(larger, smaller)):
            return True
        # Wrong data has so many causes that it takes more to join two pieces of it.
        wrong_data = any(each.gist == WRONG_DATA for each in shared)
        alike = smaller.symptoms <= larger.symptoms
        if alike and _marks(larger, wrong_data) & _marks(smaller, wrong_data):
            return True
        if wrong_data:
            return self._odd_alike(larger, smaller)
        if alike and all(is_serial(parts_of(name)[-1]) for name in self._population.members(smaller.cases)):
            return True  # the names of sequences say too little to keep them apart
        if alike and size(smaller.cases) * _DWARFED <= size(larger.cases):
            return self._groups(smaller) <= self._groups(larger)
        # The small tests of one feature each have a message of their own.
        return (size(larger.cases) <= 2 * _FEW and size(smaller.cases) <= _FEW
                and len(self._topics(larger) | self._topics(smaller)) == 1)


def _by_operation(population: Population, cases: int) -> list[int]:
    """A few wrong results in a scope that passes have nothing in common. There the operation is the best guess."""
    passed = population.having(population.scope_of(cases)) & population.passed
    if size(cases) > _MOST_SCATTERED or size(passed) < size(cases) * _DWARFED:
        return [cases]
    parts: dict[tuple[str, ...], int] = {}
    while cases:
        one = cases & -cases
        name = next(iter(population.members(one)))
        key = tuple(operation_of(name)[:1]) if group_of(name) == "operation" else ()
        parts[key] = parts.get(key, 0) | one
        cases ^= one
    return list(parts.values())


def cluster(population: Population, by_symptom: Mapping[Symptom, Sequence[int]]) -> list[Cluster]:
    """Splits each symptom's cases by scope, and joins the pieces that belong together. The largest comes first."""
    def piece(cases: int, *symptoms: Symptom) -> Cluster:
        return Cluster(cases, [population.scope_of(cases)], set(symptoms))

    symptoms = sorted(by_symptom, key=lambda symptom: (-len(by_symptom[symptom]), symptom))
    pieces = [piece(part, symptom) for symptom in symptoms[:_MOST_SYMPTOMS]
              for scoped in population.split(population.set_of(by_symptom[symptom]))
              for part in (_by_operation(population, scoped) if symptom.gist == WRONG_DATA else [scoped])]
    pieces.sort(key=lambda each: -size(each.cases))
    joiner = _Joiner(population)
    clusters: list[Cluster] = []
    for each in pieces[:_MOST_JOINED]:
        home = next((larger for larger in clusters if joiner.belong_together(larger, each)), None)
        if home:
            home.absorb(each)
        else:
            clusters.append(each)
    clusters += pieces[_MOST_JOINED:]
    if rare := symptoms[_MOST_SYMPTOMS:]:
        clusters.append(piece(population.set_of(index for each in rare for index in by_symptom[each]), *rare))
    return sorted(clusters, key=lambda each: -size(each.cases))
