"""The findings on one screen of a terminal."""
from __future__ import annotations

import shutil
import textwrap
from typing import Sequence

from ..base.build import DOCS_PARENT, IN_CHECKOUT
from ..base.text import count
from ..findings.finding import Finding

_LOG_SIZE = (120, 50)
_ROWS_OF_OTHERS = 6  # the heading, the caveats, the tally and the prompt
_INDENT = " " * 4


def _heading(number: int, finding: Finding) -> str:
    return f"{number:2}. {finding.title} [{count(len(finding.cases), 'case')}]"


def _in_full(number: int, finding: Finding, width: int) -> list[str]:
    lines = textwrap.wrap(_heading(number, finding), width, subsequent_indent=_INDENT, break_on_hyphens=False)
    if len(finding.cases) > 1:
        lines += textwrap.wrap("; ".join(filter(None, (f"Where: {finding.scope}", finding.neighbours))), width,
                               initial_indent=_INDENT, subsequent_indent=_INDENT, max_lines=3, break_on_hyphens=False)
    lines.append(f"{_INDENT}{'Simplest' if len(finding.cases) > 1 else 'Case'}: {finding.simplest}")
    return lines + [f"{_INDENT}Looks like {like['link'] if IN_CHECKOUT else DOCS_PARENT / like['link']}"
                    for like in finding.looks_like[:1]]


def _in_one_line(number: int, finding: Finding, width: int) -> list[str]:
    like = "".join(f" (like {each['tag']})" for each in finding.looks_like[:1])
    line = _heading(number, finding)
    return [line + like] if len(line + like) <= width else textwrap.wrap(line, width, break_on_hyphens=False)[:1]


def print_findings(findings: Sequence[Finding], noun: str = "unexpected result") -> None:
    """The largest are told in full, as long as that leaves a line for each of the others."""
    if not findings:
        return
    columns, rows = shutil.get_terminal_size(_LOG_SIZE)
    width, room = max(columns, 40) - 1, max(rows - _ROWS_OF_OTHERS, 8)
    shown = findings if len(findings) <= room - 4 else findings[:room - 5]
    blocks = [_in_one_line(number, each, width) for number, each in enumerate(shown, start=1)]
    if rest := findings[len(shown):]:
        blocks.append([f"... and {len(rest)} smaller ones, with {sum(len(each.cases) for each in rest)} cases"])
    for index, finding in enumerate(shown):
        full = _in_full(index + 1, finding, width)
        if sum(map(len, blocks)) - 1 + len(full) > room:
            break
        blocks[index] = full
    once = sum(len(each.cases) for each in findings if each.only_flakes)
    others = sum(len(each.cases) for each in findings) - once
    held = [count(number, word) for number, word in ((others, noun), (once, "flake")) if number]
    print(f"\n{count(len(findings), 'finding')} in {' and '.join(held)}:",
          *(line for block in blocks for line in block), sep="\n")
