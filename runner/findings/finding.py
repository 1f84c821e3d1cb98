"""Findings: the unexpected results of a run, in a few described groups."""
from __future__ import annotations

import dataclasses
from collections import Counter
from dataclasses import dataclass
from typing import Any, Callable, Iterable, Mapping

from ..base.build import ROOT
from .documented import PAGE, Recogniser, load_faults
from .grouping import Cluster, cluster
from ..results.result import Result, Status
from .scope_text import describe_scope, nearest_pass
from .scopes import Population
from .script_groups import NamedFailures, Shrunk, by_mark, common_mark, shrunk_script
from .symptoms import DEATH, WRONG_DATA, Symptom, control_of, symptom_of
from .traits import complexity, traits_of

_MOST_SYMPTOMS_NAMED = 2


@dataclass
class Finding:
    cases: list[str]
    scope: str
    symptom: str
    neighbours: str  # which of them pass
    simplest: str
    nearest_pass: str
    looks_like: list[dict[str, str]]  # documented faults: tag, cause and link

    @property
    def summary(self) -> str:
        return f"{count(len(self.cases), 'case')}: " + "; ".join(filter(None, (self.scope, self.symptom,
                                                                               self.neighbours)))

    def to_json(self) -> dict[str, Any]:
        return {"summary": self.summary, **dataclasses.asdict(self)}


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def _symptom_text(texts: Counter[str], controls: Counter[str]) -> str:
    total = sum(texts.values())
    named = texts.most_common(_MOST_SYMPTOMS_NAMED)
    words = [text if number == total else f"in {number}, {text}" for text, number in named]
    if rest := total - sum(number for _, number in named):
        words.append(f"in {rest}, something else")
    del controls[""]
    words += [text if number == total else f"in {number}, {text}" for text, number in controls.most_common(1)]
    return "; ".join(words)


@dataclass
class _Group:
    cases: list[str]
    scope: str
    neighbours: str = ""


def _sequences_with(steps: Iterable[str], number: int) -> str:
    words = " or ".join(sorted(steps))
    if not words:
        return "further sequences"
    return f"a sequence whose shrunk script has {words}" if number == 1 else (
        f"sequences whose shrunk scripts have {words}")


def _group_of(population: Population, found: Cluster, scripts: Mapping[str, Shrunk]) -> _Group:
    names = list(population.members(found.cases))
    if mark := common_mark(map(scripts.get, names)):
        return _Group(names, _sequences_with([mark], len(names)))
    return _Group(names, *describe_scope(population, found))


def _placed_by_script(scripts: Mapping[str, Shrunk], seen: Mapping[str, tuple[Symptom, str]]) -> dict[str, Shrunk]:
    """A crash has its place in the code, which says more than its script unless a named case dies of that too."""
    dying = NamedFailures((name, 0) for name, (symptom, _) in seen.items() if symptom.outcome == DEATH)
    return {name: script for name, script in scripts.items()
            if seen[name][0].outcome == WRONG_DATA or seen[name][0].outcome == DEATH and dying.home_of(script)}


def _add_sequences(groups: list[_Group], scripts: Mapping[str, Shrunk],
                   seen: Mapping[str, tuple[Symptom, str]]) -> None:
    """Each joins the named cases of one of its operations, or else the sequences with a like script."""
    named = {outcome: NamedFailures((name, home) for home, group in enumerate(groups) for name in group.cases
                                    if seen[name][0].outcome == outcome) for outcome in (WRONG_DATA, DEATH)}
    guests: dict[int, dict[str, str]] = {}
    others = {}
    for name, script in scripts.items():
        if found := named[seen[name][0].outcome].home_of(script):
            guests.setdefault(found[0], {})[name] = found[1]
        else:
            others[name] = script
    for home, operations in guests.items():
        groups[home].cases += operations
        how_many = f"{len(operations)} " if len(operations) > 1 else ""
        groups[home].scope += f", and {how_many}{_sequences_with(set(operations.values()), len(operations))}"
    groups += (_Group(names, _sequences_with([mark], len(names)))
               for mark, names in by_mark(others, {name: seen[name][1] for name in others}))


def _describe(population: Population, group: _Group, seen: Mapping[str, tuple[Symptom, str]],
              recogniser: Recogniser) -> Finding:
    texts = {name: seen[name][0].text for name in sorted(group.cases)}
    tally = Counter(texts.values())
    usual = tally.most_common(1)[0][0]
    simplest = min((name for name, text in texts.items() if text == usual), key=complexity)
    return Finding(list(texts), group.scope, _symptom_text(tally, Counter(seen[name][1] for name in texts)),
                   group.neighbours, simplest, nearest_pass(population, simplest),
                   [{"tag": fault.tag, "cause": fault.cause, "link": f"{PAGE}#{fault.tag}"}
                    for fault in recogniser.look_alikes(texts)])


def find(results: Iterable[Result], chosen: Callable[[Result], bool] = lambda each: each.unexpected) -> list[Finding]:
    """Each chosen result is in one finding, and the largest comes first. The other results are their neighbours."""
    ran: list[str] = []
    passed: list[int] = []
    seen: dict[str, tuple[Symptom, str]] = {}
    scripts: dict[str, Shrunk] = {}
    for result in results:
        if chosen(result):
            seen[result.name] = symptom_of(result), control_of(result)
            if script := shrunk_script(result):
                scripts[result.name] = script
        elif result.status in (Status.PASS, Status.NOW_PASSES):
            passed.append(len(ran))
        elif result.status.skipped or result.status is Status.MISSING:
            continue
        ran.append(result.name)
    if not seen:
        return []
    population = Population(ran, passed, {trait for name in seen for trait in traits_of(name)})
    recogniser = Recogniser(load_faults(ROOT / "expectations"), ran, {ran[index] for index in passed})
    placed = _placed_by_script(scripts, seen)
    by_symptom: dict[Symptom, list[int]] = {}
    for index, name in enumerate(ran):
        if name in seen and name not in placed:
            by_symptom.setdefault(seen[name][0], []).append(index)
    groups = [_group_of(population, each, scripts) for each in cluster(population, by_symptom)]
    _add_sequences(groups, placed, seen)
    return [_describe(population, group, seen, recogniser)
            for group in sorted(groups, key=lambda each: -len(each.cases))]
