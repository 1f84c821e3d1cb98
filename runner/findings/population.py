"""Finds what failing cases have in common and passing ones lack."""
from __future__ import annotations

from collections import Counter
from typing import Callable, Iterable, Iterator, Sequence

from .facts import Fact

Scope = tuple[Fact, ...]

# These limits keep the work linear in the number of results.
_SAMPLE = 200
_MOST_CANDIDATES = 40
_MOST_SCOPES = 16
_LONGEST_SCOPE = 4
_BEAM = 4
_TYPICAL = 0.85
_RARER = 4  # passing cases that a fact must leave out, for each failing one that it does
_LEAST_SHARE = 0.7  # of a scope's cases that fail, for it to explain them


def size(cases: int) -> int:
    return bin(cases).count("1")


def members(cases: int) -> Iterator[int]:
    bits, index = bin(cases)[:1:-1], -1
    while (index := bits.find("1", index + 1)) >= 0:
        yield index


def set_of(indices: Sequence[int]) -> int:
    bits = bytearray(max(indices, default=0) // 8 + 1)
    for index in indices:
        bits[index // 8] |= 1 << index % 8
    return int.from_bytes(bits, "little")


class Population:
    """The cases that ran. A set of them is an integer with a bit for each."""

    def __init__(self, count: int, facts: Callable[[int], set[Fact]], failed: Iterable[int], passed: int) -> None:
        self.facts, self.passed, self.all = facts, passed, (1 << count) - 1
        self._holders: dict[Fact, list[int]] = {fact: [] for index in failed for fact in facts(index)}
        self._sets: dict[Fact, int] = {}
        for index in range(count):
            for fact in facts(index) & self._holders.keys():
                self._holders[fact].append(index)

    def having(self, facts: Iterable[Fact]) -> int:
        cases = self.all
        for fact in facts:
            if fact not in self._sets:
                self._sets[fact] = set_of(self._holders[fact])
            cases &= self._sets[fact]
        return cases

    def common(self, cases: int) -> set[Fact]:
        return {fact for fact in self.facts(next(members(cases))) if not cases & ~self.having([fact])}

    def most_have(self, cases: int, example: int) -> set[Fact]:
        return {fact for fact in self.facts(example) if 2 * size(cases & self.having([fact])) > size(cases)}

    def _frequent(self, cases: int) -> list[Fact]:
        indices = list(members(cases))
        counts = Counter(fact for index in indices[::len(indices) // _SAMPLE + 1] for fact in self.facts(index))
        return sorted(counts, key=lambda fact: (-counts[fact], fact.rank))[:_MOST_CANDIDATES]

    def typical(self, cases: int) -> int:
        """Without the few that lack what nearly all the others have, and that would blur their description."""
        kept = cases
        for narrower in (self.having([fact]) for fact in self._frequent(cases)):
            if size(kept & narrower) >= _TYPICAL * size(cases) and (
                    size(kept & ~narrower) * _RARER < size(self.having(self.common(kept)) & self.passed & ~narrower)):
                kept &= narrower
        return kept

    def scope_of(self, failed: int) -> Scope:
        """The fewest of their common facts that leave out as many passing cases as all of those do."""
        kept = sorted(self.common(failed), key=lambda fact: fact.rank)
        passing = self.having(kept) & self.passed
        # The widest go first, as they say the least.
        for fact in sorted(kept, key=lambda each: (each.key == "word", size(self.having([each])), each.rank))[::-1]:
            if self.having(other for other in kept if other != fact) & self.passed == passing:
                kept.remove(fact)
        return tuple(kept)

    def _best_scope(self, failed: int) -> Scope:
        """A beam search for the facts that hold most of `failed`, and few cases that pass."""
        candidates = self._frequent(failed)
        best: tuple[float, Scope] = (1, ())
        beam: list[Scope] = [()]
        for _ in range(_LONGEST_SCOPE):
            rated: dict[tuple[int, int], tuple[float, Scope]] = {}
            for scope in ((*start, fact) for start in beam for fact in candidates if fact not in start):
                inside = self.having(scope)
                if hits := size(inside & failed):
                    share = hits / (hits + size(inside & self.passed))
                    rated.setdefault((inside & failed, inside & self.passed), (hits * share, scope))
                    if share >= _LEAST_SHARE and hits * share ** 2 > best[0]:
                        best = hits * share ** 2, scope
            beam = [scope for _, scope in sorted(rated.values(), key=lambda each: -each[0])[:_BEAM]]
        return best[1]

    def split(self, failed: int) -> tuple[list[int], int]:
        """Divides cases by scope. Also returns those that no scope explains."""
        parts: list[int] = []
        while failed and len(parts) < _MOST_SCOPES and (scope := self._best_scope(failed)):
            parts.append(failed & self.having(scope))
            failed &= ~parts[-1]
        return parts, failed
