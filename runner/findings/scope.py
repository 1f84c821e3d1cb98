"""Puts a finding's scope in words. Every number in them is counted from the results."""
from __future__ import annotations

from collections import Counter
from typing import Sequence

from .facts import Fact
from .population import Population, Scope, members, size

_MOST_NAMED = 3
_PHRASES = {"tiling": "{} tiling", "family": "{} formats", "shape": "{} images", "writer": "the writer {}",
            "reader": "the reader {}", "command": "{} or its like", "word": "'{}' in their name"}


def _phrase(fact: Fact) -> str:
    return _PHRASES.get(fact.key, "{}").format(fact.value)


def _listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def doing(scope: Scope, common: set[Fact], example: str) -> str:
    """For a title: what the cases do, as against their objects."""
    if any(fact.key == "word" for fact in scope):
        words = sorted((fact.value for fact in common if fact.key == "word"), key=example.rfind)
        scope = (*(fact for fact in scope if fact.key != "word"), Fact("word", "_".join(words)))
    for key, phrase in (("operation", "after {}"), ("command", "after {}"), ("writer", "after {}"),
                        ("reader", "by {}"), ("word", "with {}"), ("mistake", "for {}"), ("variant", "with {}"),
                        ("memory", "with {} memory")):
        if values := [fact.value for fact in scope if fact.key == key and fact.value != "offset"]:
            return phrase.format(_listed(values[:2]))
    return next((f"after {fact.value}" for fact in sorted(common) if fact.key == "operation"), "")


def describe(population: Population, cases: int, scope: Scope) -> tuple[str, str]:
    """Which cases fail, and how their neighbours fare."""
    groups = Counter(fact for index in members(cases) for fact in population.facts(index) if fact.key == "group")
    names = [fact.value for fact, _ in groups.most_common()]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1:] = [f"{len(names) - _MOST_NAMED + 1} more groups"]
    near = sum(population.having([group]) for group in groups)
    facts = [fact for fact in scope if fact.key != "group"]
    inside = near & population.having(facts)
    which = f"in {_listed(names)}" + (f" with {_listed([_phrase(fact) for fact in facts])}" if facts else "")
    text = (f"every case {which} that ran" if inside == cases else
            f"among the {size(inside)} cases {which} that ran, of which {size(inside & population.passed)} pass")
    others = {f"without {_phrase(fact)}": near & ~inside & population.having(set(facts) - {fact}) for fact in facts}
    return text, "; ".join(f"{where}, {size(each & population.passed)} of {size(each)} pass" for where, each in (
        others or {"in other groups": population.all & ~near}).items() if each & population.passed)


def nearest_pass(population: Population, index: int) -> int | None:
    """The passing case of its group that has most of its facts, the widest first."""
    facts = population.facts(index)
    near = population.passed & population.having(fact for fact in facts if fact.key == "group")
    for fact in sorted(facts, key=lambda each: (-size(near & population.having([each])), each)):
        near = near & population.having([fact]) or near
    return next(members(near), None)
