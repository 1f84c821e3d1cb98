"""How many mutants of the sharing code the gate kills, with the quick tier and with the whole suite."""
from __future__ import annotations

import functools
import hashlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Container, Mapping, Sequence

from runner.base.errors import CannotRun

from .coverage import reached_by
from .gate import Stack, clean_runs, has
from .hunt import hunt, varied
from .probes import MUTANT, Probe
from .reasons import Reason, load_reasons

_SAMPLE = 120
_SECONDS_ALONE = 2.0  # of cases for one mutant, in each tier and on each stack
_HARMLESS = "Breaks no specification"  # a heading in survivors.txt; under any other, a survivor counts


def sample(names: Sequence[str]) -> list[str]:
    """A mutant's rank depends on its id alone, so a run that reaches more keeps most of the sample."""
    return sorted(names, key=lambda name: hashlib.sha256(name.encode()).digest())[:_SAMPLE]


def _kills(probes: Sequence[Probe], stacks: Sequence[Stack], mutants: Sequence[int], tier: Container[str]) -> set[int]:
    killed: set[int] = set()

    def attempt(stack: Stack, these: Sequence[int], cases: Sequence[str]) -> None:
        for number, result in hunt(stack, these, cases):
            killed.add(number)
            symptom = result.objection or result.message.partition("\n")[0]
            print(f"  {probes[number].id} dies on {stack.name}: {result.name}, {result.status.value}: {symptom[:100]}",
                  flush=True)

    def alone(number: int) -> None:
        for stack in stacks:
            if number not in killed:
                cases = [case for case in stack.changed_by([number]) if case in tier]
                attempt(stack, [number], varied(stack, cases, _SECONDS_ALONE))

    def together(these: Sequence[int], stack: Stack) -> None:
        attempt(stack, [each for each in these if stack.changed_by([each])],
                [case for case in stack.traces if case in tier])

    with ThreadPoolExecutor(len(stacks)) as pool:
        list(pool.map(alone, mutants))
        left = [each for each in mutants if each not in killed]
        print(f" The {len(left)} that are left, together:", flush=True)
        list(pool.map(functools.partial(together, left), stacks))
    return killed


def _named(words: Sequence[str], reasons: Mapping[str, Reason]) -> list[str]:
    lists = {"survivors": list(reasons), "gaps": [name for name in reasons if reasons[name].heading != _HARMLESS]}
    return list(dict.fromkeys(name for word in words for name in lists.get(word, [word])))


def measure(pattern: str, only: Sequence[str]) -> None:
    reasons = load_reasons(Path(__file__).with_name("survivors.txt"))
    mesa, stacks, quick = clean_runs(pattern)
    probes, reached = mesa.probes, reached_by(stacks)
    numbers = {each.id: number for number, each in enumerate(probes) if each.kind == MUTANT}
    executed = [name for name in numbers if has(reached, numbers[name])]
    names = _named(only, reasons) if only else sample(executed)
    if unknown := [name for name in names if name not in numbers]:
        raise CannotRun(f"no mutant is named {unknown[0]}")
    mutants = sorted(numbers[name] for name in names)
    print(f"{len(mutants)} mutants; the code that ran has {len(executed)}.\nThe quick tier:", flush=True)
    early = _kills(probes, stacks, mutants, quick)
    print("The other cases:", flush=True)
    cases = {case for stack in stacks for case in stack.traces}
    killed = early | _kills(probes, stacks, [each for each in mutants if each not in early], cases - quick)
    left = [each for each in mutants if each not in killed]
    harmful = [each for each in left if reasons.get(probes[each].id, Reason()).heading != _HARMLESS]
    if 0 < len(harmful) < len(left):
        print("All cases, without the harmless mutants that may have masked these:", flush=True)
        killed |= _kills(probes, stacks, harmful, cases)
    survivors = {each: reasons.get(probes[each].id, Reason()) for each in mutants if each not in killed}
    for heading in sorted({reason.heading for reason in survivors.values()}):
        members = [each for each in survivors if survivors[each].heading == heading]
        print(f"\n{heading}: {len(members)} survivors")
        for each in members:
            met = len({case for stack in stacks for case in stack.changed_by([each])})
            print(f"  {probes[each].id} in {probes[each].function}, met by {met} cases. {survivors[each].detail}")
    if stale := [probes[each].id for each in sorted(killed) if probes[each].id in reasons]:
        print(f"\nListed in survivors.txt, but killed: {' '.join(stale)}")
    counted = len(mutants) - sum(reason.heading == _HARMLESS for reason in survivors.values())
    print(f"\nOf {len(mutants)} mutants, {len(mutants) - counted} survive and break no specification. "
          f"Of the other {counted}, the suite kills {len(killed)} ({len(killed) / max(counted, 1):.0%}). "
          f"Of these, the quick tier kills {len(early)} ({len(early) / max(len(killed), 1):.0%}).")
