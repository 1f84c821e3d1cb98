"""What cost a run its skipped cases: false premises, and capabilities that many need."""
from __future__ import annotations

from typing import Iterator

from ..base.text import count
from ..findings.titles import word_around
from ..results.journal import Journal
from ..results.record import Record

ON_SKIP_LIST = "it is on the skip list"
_LARGE_SHARE = 0.1
_PREMISES_NAMED = 3


def _lacking(records: list[Record]) -> str:
    apis = sorted({record.values[0] for record in records if record.values[:1] in (["gl"], ["gles"])})
    if not (records[0].capability and apis):
        return word_around(records)
    return f"{' and '.join(apis)} {'lack' if len(apis) > 1 else 'lacks'} {records[0].capability}"


def notices(journal: Journal) -> Iterator[str]:
    groups: dict[tuple[str, str], list[Record]] = {}
    for name in (name for name, row in journal.rows.items() if row.status.skipped):
        if (record := journal.get(name).facts()).wording not in ("", ON_SKIP_LIST):
            groups.setdefault((record.kind, record.capability or record.wording), []).append(record)
    largest_first = sorted(groups.values(), key=len, reverse=True)
    for records in largest_first:
        if records[0].kind != "premise" and len(records) >= max(2, _LARGE_SHARE * len(journal.rows)):
            yield f"{len(records)} of {len(journal.rows)} cases skipped for one reason: {_lacking(records)}"
    if premises := [records for records in largest_first if records[0].kind == "premise"]:
        yield f"{count(len(premises), 'false premise')} cost {count(sum(map(len, premises)), 'case')}, which skipped:"
        yield from (f"  {len(records)}: that {records[0].capability}" for records in premises[:_PREMISES_NAMED])
        if rest := premises[_PREMISES_NAMED:]:
            yield f"  {sum(map(len, rest))}: the other {len(rest)}"
