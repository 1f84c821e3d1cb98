"""Makes one result of a case's two attempts."""
from __future__ import annotations

from typing import NamedTuple

from .results import Result, Status


class Attempt(NamedTuple):
    outcome: Status  # what the case did, before any baseline had its say
    result: Result
    pictures: dict[str, bytes]


def after_rerun(first: Attempt, second: Attempt) -> Attempt:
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
    result.attempts = [first.outcome, second.outcome]
    if kept.outcome.broken and other.outcome is Status.PASS:
        result.status = Status.FLAKE
    return kept
