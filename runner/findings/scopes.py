"""Finds what failing cases have in common and passing ones lack."""
from __future__ import annotations

import copy
from array import array
from collections import Counter
from typing import Iterable, Iterator, Sequence

from ..choosing.catalog import group_of
from .traits import Kind, Trait, traits_of

Scope = tuple[Trait, ...]

# These limits keep the work linear in the number of results.
_SAMPLE = 200
_MOST_CANDIDATES = 40
_MOST_SCOPES = 8
_LONGEST_SCOPE = 4
_BEAM = 4
_LEAST_SHARE = 0.7  # of a scope's cases that fail, for it to explain them


def size(cases: int) -> int:
    return bin(cases).count("1")


class Population:
    """The cases that ran. A set of them is an integer with a bit for each."""

    def __init__(self, names: Sequence[str], passed: Iterable[int], wanted: set[Trait]) -> None:
        self.names = names
        self.all = (1 << len(names)) - 1
        self.passed = self.set_of(passed)
        self._holders = {trait: array("L") for trait in wanted}
        self._sets: dict[Trait, int] = {}
        for index, name in enumerate(names):
            for trait in traits_of(name) & wanted:
                self._holders[trait].append(index)

    def as_if_only(self, failed: int) -> Population:
        """The same cases, with all others taken for passing."""
        other = copy.copy(self)
        other.passed = self.all & ~failed
        return other

    def set_of(self, indices: Iterable[int]) -> int:
        bits = bytearray(len(self.names) // 8 + 1)
        for index in indices:
            bits[index // 8] |= 1 << index % 8
        return int.from_bytes(bits, "little")

    def members(self, cases: int) -> Iterator[str]:
        bits = bin(cases)[:1:-1]
        index = -1
        while (index := bits.find("1", index + 1)) >= 0:
            yield self.names[index]

    def groups_of(self, cases: int) -> set[str]:
        return set(map(group_of, self.members(cases)))

    def having(self, traits: Iterable[Trait]) -> int:
        cases = self.all
        for trait in traits:
            if trait not in self._sets:
                self._sets[trait] = self.set_of(self._holders[trait])
            cases &= self._sets[trait]
        return cases

    def _frequent_traits(self, cases: int) -> list[Trait]:
        names = list(self.members(cases))
        sample = [names[i * len(names) // _SAMPLE] for i in range(_SAMPLE)] if len(names) > _SAMPLE else names
        counts = Counter(trait for name in sample for trait in traits_of(name))
        return sorted(sorted(counts, key=lambda trait: (-counts[trait], trait))[:_MOST_CANDIDATES])

    def having_any(self, scopes: Iterable[Scope]) -> int:
        cases = 0
        for scope in scopes:
            cases |= self.having(scope)
        return cases

    def common_traits(self, cases: int) -> Scope:
        return tuple(sorted(trait for trait in traits_of(next(self.members(cases)))
                            if not cases & ~self.having([trait])))

    def scope_of(self, failed: int) -> Scope:
        """The fewest of their common traits that leave out as many passing cases as all of those do."""
        traits = self.common_traits(failed)
        passing = self.having(traits) & self.passed
        kept = list(traits)
        # The widest go first, as they say the least.
        for trait in sorted(traits, key=lambda each: (each.kind is Kind.WORD, size(self.having([each])), each),
                            reverse=True):
            if self.having(other for other in kept if other != trait) & self.passed == passing:
                kept.remove(trait)
        return tuple(kept)

    def _best_scope(self, failed: int) -> Scope | None:
        """A beam search for the traits that hold most of `failed`, and few cases that pass."""
        candidates = self._frequent_traits(failed)
        best: tuple[float, Scope | None] = (0, None)
        beam: list[Scope] = [()]
        for _ in range(_LONGEST_SCOPE):
            rated: dict[tuple[int, int], tuple[float, Scope]] = {}
            for scope in beam:
                inside = self.having(scope)
                for trait in candidates:
                    cases = inside & self.having([trait])
                    key = cases & failed, cases & self.passed
                    if key[0] and trait not in scope and key not in rated:
                        hits = size(key[0])
                        share = hits / (hits + size(key[1]))
                        rated[key] = hits * share, (*scope, trait)
                        if share >= _LEAST_SHARE and hits * share ** 2 > best[0]:
                            best = hits * share ** 2, (*scope, trait)
            if best[0] == size(failed):
                break
            beam = [scope for _, scope in sorted(rated.values(), key=lambda each: -each[0])[:_BEAM]]
        return best[1]

    def split(self, failed: int) -> list[int]:
        """Divides cases with one symptom by scope. The last part may be those that no scope explains."""
        parts: list[int] = []
        while failed and len(parts) < _MOST_SCOPES:
            scope = self._best_scope(failed) if size(failed) > 1 else None
            part = failed & self.having(scope or ())
            if size(part) < 2:
                break
            parts.append(part)
            failed &= ~part
        return parts + ([failed] if failed else [])
