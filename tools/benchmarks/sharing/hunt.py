"""Finds a case that kills each mutant, in few runs."""
from __future__ import annotations

import bisect
import itertools
from collections import Counter
from typing import Collection, Iterator, Protocol, Sequence

from runner.choosing.catalog import group_of
from runner.results.result import Result

from .gate import Stack

_EARLIER_CASES = 50  # to run again, for a failure that its case does not show alone


class Gate(Protocol):
    def changed_by(self, mutants: Collection[int]) -> list[str]: ...

    def first_unexpected(self, mutants: Collection[int], cases: Sequence[str]) -> Result | None: ...


def varied(stack: Stack, cases: Sequence[str], seconds: float) -> list[str]:
    """As many as took that long. First comes the cheapest for each path through the sharing code, in each group."""
    seen: Counter[tuple[str, int]] = Counter()
    rank = {}
    for case in sorted(cases, key=lambda each: stack.traces[each].seconds):
        path = group_of(case), stack.traces[case].reached
        seen[path] += 1
        rank[case] = seen[path]
    ordered = sorted(rank, key=rank.__getitem__)
    spent = list(itertools.accumulate(stack.traces[case].seconds for case in ordered))
    return ordered[:bisect.bisect(spent, seconds) + 1]


def _witness(gate: Gate, mutants: Sequence[int], cases: Sequence[str]) -> Sequence[str]:
    """The last case, or the last few, if they go wrong again on a fresh worker, and only with the mutants."""
    for last in dict.fromkeys((1, min(len(cases), _EARLIER_CASES))):
        if gate.first_unexpected(mutants, cases[-last:]):
            return [] if gate.first_unexpected([], cases[-last:]) else cases[-last:]
    return []


def _needed(gate: Gate, mutants: Sequence[int], witness: Sequence[str]) -> int:
    """The last of the shortest start of `mutants` with which the witness goes wrong."""
    low, high = 1, len(mutants)
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if gate.first_unexpected(mutants[:middle], witness) else (middle + 1, high)
    return mutants[low - 1]


def hunt(gate: Gate, mutants: Sequence[int], cases: Sequence[str]) -> Iterator[tuple[int, Result]]:
    """Runs the cases with all the mutants on at once. Yields only those that then die alone."""
    mutants, all_cases = list(mutants), cases
    clashing: list[int] = []  # harmless alone, but not beside the others
    while mutants:
        changed = set(gate.changed_by(mutants))
        cases = [case for case in cases if case in changed]
        if not cases or not (result := gate.first_unexpected(mutants, cases)):
            break
        at = cases.index(result.name)
        if witness := _witness(gate, mutants, cases[:at + 1]):
            culprit = _needed(gate, mutants, witness)
            if alone := result if len(mutants) == 1 else gate.first_unexpected([culprit], witness):
                yield culprit, alone
            else:
                clashing.append(culprit)
            mutants.remove(culprit)
        cases = cases[at + (not witness):]
    if clashing:
        yield from hunt(gate, clashing, all_cases)
