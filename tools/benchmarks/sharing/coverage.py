"""The lines and branches of the sharing code that a run executes, and the quick tier's part in that."""
from __future__ import annotations

import functools
import operator
from collections import Counter
from pathlib import Path
from typing import Container, Mapping, Sequence

from runner.choosing.catalog import group_of

from .gate import Stack, clean_runs, has
from .probes import BRANCH, LIMIT, LINE, MUTANT, Probe
from .reasons import Reason, load_reasons


def reached_by(stacks: Sequence[Stack], cases: Container[str] | None = None) -> int:
    return functools.reduce(operator.or_, (
        *(stack.between_cases.reached for stack in stacks),
        *(trace.reached for stack in stacks for case, trace in stack.traces.items() if cases is None or case in cases)))


def _items(probes: Sequence[Probe], kind: str, bits: int | None = None) -> dict[str, Probe]:
    """All, or those that `bits` has. Statements that start on one line count once."""
    return {each.place if kind == LINE else each.id: each for number, each in enumerate(probes)
            if each.kind == kind and (bits is None or has(bits, number))}


def _shares(probes: Sequence[Probe], bits: int) -> str:
    counts = ((len(_items(probes, kind, bits)), len(_items(probes, kind))) for kind in (LINE, BRANCH))
    return ", ".join(f"{part} of {whole} {word} ({part / whole:.0%})"
                     for (part, whole), word in zip(counts, ("lines", "branches")))


def _tell_unreached(probes: Sequence[Probe], bits: int) -> None:
    reasons, reached = load_reasons(Path(__file__).with_name("unreached.txt")), _items(probes, LINE, bits)
    groups: dict[str, dict[tuple[str, str, str], list[str]]] = {}
    for place, probe in _items(probes, LINE).items():
        if place not in reached:
            (heading, detail), (file, line) = reasons.get(place, Reason()), place.split(":")
            groups.setdefault(heading, {}).setdefault((file, probe.function, detail), []).append(line)
    for heading, members in sorted(groups.items()):
        print(f"\n{heading}: {sum(map(len, members.values()))} lines")
        for (file, function, detail), lines in members.items():
            print(f"  {file}:{','.join(lines)} in {function}{': ' * bool(detail)}{detail}")
    if stale := [place for place in reasons if place in reached]:
        print(f"\nListed in unreached.txt, but reached: {' '.join(stale)}")


def enough_cases(marks: Mapping[str, int]) -> set[str]:
    """A few that have every bit that any has, chosen greedily."""
    chosen, left = set(), {bits: case for case, bits in reversed(list(marks.items())) if bits}
    while left:
        best = max(left, key=lambda bits: bin(bits).count("1"))
        chosen.add(left[best])
        left = {bits & ~best: case for bits, case in left.items() if bits & ~best}
    return chosen


def _tell_quick(probes: Sequence[Probe], stacks: Sequence[Stack], quick: Container[str], listing: Path) -> None:
    bits = reached_by(stacks, quick)
    print(f"\nThe quick tier: {_shares(probes, bits)}")
    for number, probe in enumerate(probes):
        if probe.kind == BRANCH and not has(bits, number) and (cases := [
                case for stack in stacks for case, trace in stack.traces.items() if has(trace.reached, number)]):
            print(f"  It lacks {probe.id}, which {cases[0]} takes")
    mutants = sum(1 << 8 * number for number, probe in enumerate(probes) if probe.kind == MUTANT)
    marks: Counter[str] = Counter()
    seconds: dict[str, float] = {}
    for i, stack in enumerate(stacks):
        for case, trace in stack.traces.items():
            if case in quick:
                marks[case] |= (trace.reached & ~mutants | trace.changed) << 8 * LIMIT * i
                seconds[case] = seconds.get(case, 0) + trace.seconds
    enough = enough_cases(marks)
    idle = [case for case in marks if case not in enough]
    listing.write_text("".join(f"{case}\n" for case in idle), "utf-8")
    print(f"On each stack, {len(enough)} of its {len(marks)} cases reach all of that, and meet every mutant that it "
          f"meets. The others add nothing in this code, and are in {listing}. By group:")
    sizes = Counter(map(group_of, marks))
    for group, count in Counter(map(group_of, idle)).items():
        spent = sum(seconds[case] for case in idle if group_of(case) == group)
        print(f"  {group}: {count} of {sizes[group]}, {spent:.1f} s")


def measure(pattern: str) -> None:
    mesa, stacks, quick = clean_runs(pattern)
    for stack in stacks:
        print(f"{stack.name}: {_shares(mesa.probes, reached_by([stack]))}")
    print(f"Together: {_shares(mesa.probes, reached_by(stacks))}")
    _tell_unreached(mesa.probes, reached_by(stacks))
    _tell_quick(mesa.probes, stacks, quick, mesa.folder / "adds-nothing.txt")
