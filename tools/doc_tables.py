"""The parts of the manual that a tool writes."""
from __future__ import annotations

from pathlib import Path

from runner.base.errors import CannotRun


def with_table(page: Path, tool: str, end: str, text: str) -> str:
    """The page's text, with `text` between the tool's marker and `end`."""
    start, old = f"<!-- tools/{tool} writes this table -->\n", page.read_text()
    before, found, rest = old.partition(start)
    if not found or end not in rest:
        raise CannotRun(f"{page} lacks the markers for the table")
    return before + start + text + end + rest.partition(end)[2]
