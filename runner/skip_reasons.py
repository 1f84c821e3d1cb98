"""Finds the missing capabilities that cost a run many of its cases."""
from __future__ import annotations

import re
from collections import Counter

from .journal import Journal
from .text import first_line

ON_SKIP_LIST = "it is on the skip list"
_LARGE_SHARE = 0.1
# Takes out what differs between the cases that lack one capability.
_GENERALISATIONS = ((r"^(gl|gles) ", "GL "), (r", for .*", ""), (r"image that is .*", "image of the case's kind"))


def _capability(reason: str) -> str:
    for pattern, replacement in _GENERALISATIONS:
        reason = re.sub(pattern, replacement, reason)
    return reason


def large_gaps(journal: Journal) -> list[tuple[str, int]]:
    """Each with the number of cases that it skipped, the largest first."""
    reasons = (first_line(journal.get(name).message) for name, row in journal.rows.items() if row.status.skipped)
    counts = Counter(_capability(reason) for reason in reasons if reason and reason != ON_SKIP_LIST)
    return [(reason, count) for reason, count in counts.most_common()
            if count >= max(2, _LARGE_SHARE * len(journal.rows))]
