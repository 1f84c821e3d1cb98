"""Decides how often a case runs, and makes one result of its attempts."""
from __future__ import annotations

from typing import NamedTuple, Sequence

from ..results.result import Result, Status

_REPEATS = 10


class Attempt(NamedTuple):
    outcome: Status  # what the case did, before any baseline had its say
    result: Result
    pictures: dict[str, bytes]
    calls: Sequence[str] = ()


def _went_wrong(attempts: Sequence[Attempt]) -> list[Attempt]:
    return [each for each in attempts if each.outcome.broken and each.result.unexpected]


def _comes_and_goes(attempts: Sequence[Attempt]) -> bool:
    """A hang costs too much to repeat, and a fresh worker has the last word on a leak."""
    return (any(each.outcome in (Status.PASS, Status.WARN) for each in attempts[:2])
            and any(each.result.facts().kind not in ("leak", "hang") for each in _went_wrong(attempts[:2])))


def wants_another(attempts: Sequence[Attempt]) -> bool:
    if attempts[-1].outcome is Status.MISSING:
        return False
    if len(attempts) == 1:
        return attempts[0].result.unexpected
    return _comes_and_goes(attempts) and len(attempts) < 2 + _REPEATS and attempts[-1].outcome is not Status.TIMEOUT


def _after_rerun(first: Attempt, second: Attempt) -> Attempt:
    """Only a pass beside a failure makes a flake. Otherwise a failure stands, or else the first attempt."""
    if second.outcome in (first.outcome, Status.MISSING):
        return first
    kept, other = (second, first) if second.outcome.broken and not first.outcome.broken else (first, second)
    result = kept.result
    lines = [f"{first.outcome.value}, and {second.outcome.value} when run again", result.message]
    if other.result.message:
        lines.append(f"The {'first' if other is first else 'second'} attempt: {other.result.message}")
    result.message = "\n".join(filter(None, lines))
    if other.outcome.broken:
        result.output = "\n".join(filter(None, dict.fromkeys((first.result.output, second.result.output))))
    if kept.outcome.broken and other.outcome is Status.PASS:
        result.status = Status.FLAKE
    return kept


def conclude(attempts: Sequence[Attempt]) -> Attempt:
    wrong = _went_wrong(attempts)
    records = [each.result.facts() for each in attempts if each.outcome.broken]
    if len(attempts) > 2 and len(wrong) > 1:
        kept = wrong[0]
        kept.result.message = f"It went wrong in {len(wrong)} of {len(attempts)} attempts\n{kept.result.message}"
    else:
        kept = _after_rerun(*attempts[:2]) if len(attempts) > 1 else attempts[0]
    if any(not each.shows([records[0].symptom()]) for each in records):
        kept.result.varies = [Status.EXPECTED_FAIL.value, *sorted({each.symptom(coarse=True) for each in records})]
    if len({each.outcome for each in attempts} - {Status.MISSING}) > 1:
        kept.result.attempts = [each.outcome for each in attempts]
    return kept
