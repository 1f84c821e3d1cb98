"""Finds the missing capabilities that cost a run many of its cases."""
from __future__ import annotations

import functools
import re

from ..results.journal import Journal
from ..base.text import first_line

ON_SKIP_LIST = "it is on the skip list"
_LARGE_SHARE = 0.1


@functools.lru_cache(maxsize=1024)
def _split(reason: str) -> tuple[str, str]:
    """The GL API that lacks something, if one does, and the rest without what differs from case to case."""
    reason = re.sub(r"image that is .*", "image of the case's kind", reason.partition(", for ")[0])
    found = re.fullmatch(r"(gl|gles) lacks (.*)", reason)
    return (found[1], found[2]) if found else ("", reason)


def _join(apis: set[str], rest: str) -> str:
    names = sorted(filter(None, apis))
    return f"{' and '.join(names)} {'lack' if len(names) > 1 else 'lacks'} {rest}" if names else rest


def large_gaps(journal: Journal) -> list[tuple[str, int]]:
    """Each with the number of cases that it skipped, the largest first."""
    groups: dict[str, list[str]] = {}
    for name, row in journal.rows.items():
        if row.status.skipped:
            api, rest = _split(first_line(journal.get(name).message))
            groups.setdefault(rest, []).append(api)
    gaps = [(_join(set(apis), rest), len(apis)) for rest, apis in groups.items()
            if rest not in ("", ON_SKIP_LIST) and len(apis) >= max(2, _LARGE_SHARE * len(journal.rows))]
    return sorted(gaps, key=lambda gap: -gap[1])
