"""Puts a finding's scope in words. Every number in them is counted from the results."""
from __future__ import annotations

import os
from typing import Sequence

from ..choosing.catalog import group_of
from .grouping import Cluster
from .scopes import Population, Scope, size
from .traits import Kind, Trait, complexity, traits_of

_MOST_NAMED = 3
_MOST_COMPARED = 2000


def _listed(words: Sequence[object], last: str = "and") -> str:
    return f" {last} ".join(filter(None, (", ".join(map(str, words[:-1])), str(words[-1]))))


def _kind(scope: Scope, noun: str, either: Sequence[Trait] = ()) -> str:
    """As in "image_shape cases with cube and a colour format"."""
    others = [str(trait) for trait in scope if trait.kind is not Kind.GROUP]
    if either:
        others.append(("either " if others else "") + _listed(either, "or"))
    return " ".join([*(trait.text for trait in scope if trait.kind is Kind.GROUP), noun,
                     *(["with", _listed(others)] if others else [])])


def _kinds(scopes: Sequence[Scope], noun: str) -> list[str]:
    common = tuple(trait for trait in scopes[0] if all(trait in scope for scope in scopes))
    own = [trait for scope in scopes for trait in scope if trait not in common]
    if all(len(scope) == len(common) + 1 for scope in scopes) and all(trait.kind is not Kind.GROUP for trait in own):
        return [_kind(common, noun, own)]
    return [_kind(scope, noun) for scope in scopes]


def _with_group(population: Population, scope: Scope, cases: int) -> Scope:
    common = population.common_traits(cases & population.having(scope))
    return tuple(sorted({*scope, *(trait for trait in common if trait.kind is Kind.GROUP)}))


def _scopes(population: Population, cluster: Cluster) -> list[Scope]:
    """A few that hold all of its cases, each with its group if it has only one."""
    scopes: list[Scope] = []
    for scope in cluster.scopes:
        if cluster.cases & population.having(scope) & ~population.having_any(scopes):
            scopes.append(_with_group(population, scope, cluster.cases))
    whole = _with_group(population, population.scope_of(cluster.cases), cluster.cases)
    if population.having(whole) == cluster.cases:
        return [whole]
    if population.having_any(scopes) == cluster.cases:
        return scopes
    # Other findings' cases lie among these. Better to tell them apart, if few words do.
    alone = population.as_if_only(cluster.cases)
    exact = [_with_group(population, alone.scope_of(part), part) for part in alone.split(cluster.cases)]
    if len(exact) <= min(len(scopes), _MOST_NAMED) and population.having_any(exact) == cluster.cases:
        return exact
    further = size(population.having(whole) & population.passed & ~population.having_any(scopes))
    return [whole] if further <= (size(cluster.cases) if len(scopes) > _MOST_NAMED else 0) else scopes


def _by_group(population: Population, cases: int) -> list[Scope]:
    """For cases that share no trait."""
    groups = [(Trait(Kind.GROUP, group),) for group in sorted(population.groups_of(cases))]
    parts = sorted((cases & population.having(group) for group in groups), key=lambda part: -size(part))
    return [_with_group(population, population.scope_of(part), part) for part in parts]


def _passing(population: Population, cases: int) -> str:
    passed, ran = size(cases & population.passed), size(cases)
    return f"all {ran} pass" if passed == ran > 1 else f"{passed} of {ran} pass"


def _neighbours(population: Population, cluster: Cluster, scopes: Sequence[Scope], inside: int) -> str:
    groups = population.groups_of(cluster.cases)
    others = population.having_any((Trait(Kind.GROUP, group),) for group in groups) & ~inside
    if len(scopes) > 1:
        sets = {"elsewhere in their groups": others}
    elif others:
        sets = {f"without {trait}": others & population.having(each for each in scopes[0] if each != trait)
                for trait in scopes[0]}
    else:
        sets = {"in other groups": population.all & ~inside}
    return ", ".join(f"{where} {_passing(population, cases)}" for where, cases in sets.items()
                     if cases & population.passed)


def describe_scope(population: Population, cluster: Cluster) -> tuple[str, str]:
    """Which cases fail, and which of their neighbours pass."""
    scopes = _scopes(population, cluster)
    if not all(scopes) and population.all != cluster.cases:
        scopes = _by_group(population, cluster.cases)
    inside = population.having_any(scopes)
    every = inside == cluster.cases
    if size(cluster.cases) <= (1 if every else 2):
        return _listed(list(population.members(cluster.cases))), ""
    kinds = _kinds(scopes, "case" if every else "cases")
    more = ["more such sets"] if len(kinds) > _MOST_NAMED else []
    kinds = kinds[:_MOST_NAMED]
    if every:
        text = ", and ".join([*(f"every {kind}" for kind in kinds), *more]) + " that ran"
    else:
        text = (f"among the {', and '.join([*kinds, *more])} "
                f"({size(inside)} ran, {size(inside & population.passed) or 'none'} passed)")
    return text, _neighbours(population, cluster, scopes, inside)


def nearest_pass(population: Population, name: str) -> str:
    """The passing case of its group that shares most with it, if there is one."""
    traits = traits_of(name)
    near = population.passed & population.having([Trait(Kind.GROUP, group_of(name))])
    parts = sorted(trait for trait in traits if trait.kind in (Kind.PART, Kind.FORMAT))
    for trait in sorted(parts, key=lambda each: each.kind is not Kind.FORMAT):
        if size(near) > _MOST_COMPARED:
            near = near & population.having([trait]) or near
    candidates = [each for each, _ in zip(population.members(near), range(_MOST_COMPARED))]
    own = set(name.split("/"))
    return min(candidates, default="", key=lambda each: (
        len(own ^ set(each.split("/"))), -len(os.path.commonprefix([name, each])), complexity(each)))
