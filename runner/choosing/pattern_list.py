"""Skip and flake lists: one unanchored regular expression a line."""
from __future__ import annotations

import re
import warnings
from pathlib import Path
from typing import Sequence

from ..base.errors import CannotRun
from ..base.text import first_line, printable
from ..base.user_files import read_lines

_HEADERS = {"name", "pattern", "regex"}
# Words with spaces between them match no name, so above the list they are its title.
_TITLE = re.compile(r"sep=|\w[\w:-]* [\w ().:-]+")
# A cell is quoted, or ends at a separator. A comma inside {}, as in x{1,3}, is none.
_CELL = re.compile(r'\s*(?:"((?:[^"]|"")*)"|((?:\{\d*,\d*\}|\[[^]]*\]|[^,;\t])*))[^\S\t]*(?:[,;\t]|$)')


def _cells(line: str) -> list[str]:
    """No case's name holds a separator, so one can only start a further column."""
    cells = []
    while line:
        match = _CELL.match(line.lstrip(" ")) if not line.startswith("\t") else None
        if match:
            cells.append((match[2] if match[1] is None else match[1].replace('""', '"')).strip())
            line = line.lstrip(" ")[max(match.end(), 1):]
        else:
            cells.append("")
            line = line[1:]
    return cells


def _header_columns(cells: list[str]) -> list[int]:
    return [i for i, cell in enumerate(cells) if cell.lower() in _HEADERS]


def _check(expression: str) -> None:
    with warnings.catch_warnings():
        # Python only warns about [[:alpha:]], and would then match something else.
        warnings.simplefilter("error")
        re.compile(expression)


def load_patterns(path: Path) -> list[str]:
    rows = [(number, _cells(line)) for number, line in read_lines(path)]
    rows = [(number, cells) for number, cells in rows
            if any(cells) and not next(filter(None, cells)).startswith("#")]
    while len(rows) > 1 and _TITLE.fullmatch(next(filter(None, rows[0][1]))) and not _header_columns(rows[0][1]):
        del rows[0]
    column = next(iter(_header_columns(rows[0][1])), None) if rows else None
    patterns = []
    for number, cells in rows[0 if column is None else 1:]:
        expression = next(filter(None, cells)) if column is None else "".join(cells[column:column + 1])
        try:
            if not expression:
                raise re.error("the cell is empty")
            _check(expression)
        except (re.error, Warning, OverflowError, RecursionError) as error:
            raise CannotRun(f"{path}:{number}: '{first_line(printable(expression), 80)}' is no "
                            f"regular expression: {error}") from error
        patterns.append(expression)
    return patterns


class PatternList:
    """Lists that are made of whole names can be long, so those are looked up, not searched."""

    def __init__(self, expressions: Sequence[str]) -> None:
        self._names: set[str] = set()
        self._patterns: list[re.Pattern[str]] = []
        for expression in expressions:
            if re.fullmatch(r"\^\w+\\\.[\w/]+\$", expression):
                self._names.add(expression[1:-1].replace("\\", ""))
            else:
                self._patterns.append(re.compile(expression))

    def matches(self, name: str) -> bool:
        return name in self._names or any(pattern.search(name) for pattern in self._patterns)
