"""Findings: the unexpected results of a run, in a few described groups."""
from __future__ import annotations

import dataclasses
from collections import Counter
from dataclasses import dataclass
from typing import Any, Callable, Iterable, Sequence

from ..base.build import ROOT
from ..base.text import count
from ..judging.known_faults import load_faults
from ..results.record import Record
from ..results.result import Result, Status
from . import facts, scope
from .documented import Recogniser
from .grouping import Failure, Group, group
from .population import Population, members, set_of
from .titles import title_of, word_around

_NEWS = {Status.SKIP: "New skip:", Status.WARN: "Warning:", Status.FLAKE: "Flake:"}
_ONCE = "Seen once:"
_CONTROLS = {"sharing": "unshared objects are right", "general": "unshared objects are wrong too"}


@dataclass
class Finding:
    title: str
    cases: list[str]
    scope: str
    symptom: str
    neighbours: str  # which of them pass
    simplest: str
    nearest_pass: str
    looks_like: list[dict[str, str]]  # documented faults: tag, cause and link
    only_flakes: bool  # so it does not change the exit status

    @property
    def summary(self) -> str:
        return f"{count(len(self.cases), 'case')}: " + "; ".join(filter(None, (self.scope, self.symptom,
                                                                               self.neighbours)))

    def to_json(self) -> dict[str, Any]:
        return {**dataclasses.asdict(self), "summary": self.summary}


def is_notable(result: Result) -> bool:
    return result.unexpected or result.status is Status.FLAKE


def _failure(result: Result) -> Failure:
    if result.status in (Status.NOW_PASSES, Status.NOW_SKIPS):
        text = "Expected to fail, but " + ("passes" if result.status is Status.NOW_PASSES else "skips")
        return Failure(Record("fixed", text + "{}", [result.cause and f": {result.cause.partition(': ')[0]}"]), "")
    news = _NEWS.get(result.status, "Changed symptom:") if result.objection else ""
    return Failure(result.facts(), news if result.unexpected or result.status is not Status.FLAKE else _ONCE,
                   frozenset(() if "operation" in result.named_parameters() else facts.marks(result.facts())))


def _gist(record: Record) -> str:
    if record.kind == "wrong_data":
        return f"{record.api} read wrong data" + (record.damage and f" ({record.damage})")
    return record.symptom() if record.kind in ("crash", "refusal") else record.wording


def _symptom(records: Sequence[Record]) -> str:
    words = []
    for gist, number in Counter(map(_gist, records)).most_common(2):
        alike = [record for record in records if _gist(record) == gist]
        words.append((word_around(alike) if gist == alike[0].wording else gist, number))
    words += Counter(_CONTROLS[record.control] for record in records if record.control in _CONTROLS).most_common(1)
    words += Counter(record.assertion for record in records if record.assertion).most_common(1)
    return "; ".join(text if number == len(records) else f"in {number}, {text}" for text, number in words)


def find(results: Iterable[Result], chosen: Callable[[Result], bool] = is_notable) -> list[Finding]:
    """Each chosen result is in one finding, and the largest comes first. The other results are their neighbours."""
    ran: list[tuple[str, dict[str, str]]] = []
    passed: list[int] = []
    failures: dict[int, Failure] = {}
    for result in results:
        if chosen(result):
            failures[len(ran)] = _failure(result)
        elif result.status in (Status.PASS, Status.NOW_PASSES):
            passed.append(len(ran))
        elif result.status.skipped or result.status is Status.MISSING:
            continue
        ran.append((result.name, result.named_parameters()))
    if not failures:
        return []
    # A name need not tell the object, and a sequence's tells nothing. Only a refusal is surely due to its object.
    known = {index: facts.of_case(*ran[index]) | (facts.of_script(each.record) if each.marks else set())
             | (facts.of_object(each.record) if each.record.kind == "refusal" and "format" not in ran[index][1]
                else set()) for index, each in failures.items()}
    population = Population(len(ran), lambda index: known.get(index) or facts.of_case(*ran[index]), failures,
                            set_of(passed))
    recogniser = Recogniser(load_faults(ROOT / "expectations"),
                            {**{name: False for name, _ in ran}, **{ran[index][0]: True for index in passed}})

    def describe(found: Group) -> Finding:
        records = {index: failures[index].record for index in members(found.cases)}
        usual = Counter(_gist(records[index]) for index in members(found.core)).most_common(1)[0][0]
        simplest = min((index for index in members(found.core) if _gist(records[index]) == usual),
                       key=lambda index: facts.complexity(*ran[index], records[index]))
        core = [records[simplest], *(records[index] for index in members(found.core) if index != simplest)]
        common, nearest = population.scope_of(found.core), scope.nearest_pass(population, simplest)
        where, neighbours = found.where(population, common)
        doing = (f"in sequences with {found.mark}" if found.mark
                 else scope.doing(common, population.most_have(found.core, simplest), ran[simplest][0]))
        return Finding(title_of(core, common, doing, failures[simplest].news),
                       sorted(ran[index][0] for index in records), where, _symptom(list(records.values())), neighbours,
                       ran[simplest][0], "" if nearest is None else ran[nearest][0],
                       recogniser.look_alikes({ran[index][0]: each for index, each in records.items()}),
                       failures[simplest].news == _ONCE)

    return sorted(map(describe, group(population, failures)),
                  key=lambda each: (each.only_flakes, -len(each.cases), each.cases))
