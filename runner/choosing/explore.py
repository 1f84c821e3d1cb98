"""Fresh sequences, for as long as the user likes."""
from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterable

from .catalog import Catalog, Group, group_of
from ..base.errors import CannotRun
from ..base.user_files import read_lines

WITHOUT_MARK = "# explore without:"
# More than any driver runs in a second, up to what the runner's memory should hold.
_SEQUENCES_A_SECOND = 400
_MOST_SEQUENCES = 1_000_000


@dataclass(frozen=True)
class Exploration:
    seconds: float
    seed: int
    without: list[str] | None  # None to take it from what is expected to fail

    def catalog(self, suite: Catalog) -> Catalog:
        """The APIs and themes take turns, as the fixed sequences have them."""
        history = next((group for group in suite.groups if group.name == "history"), None)
        if not history:
            raise CannotRun("this interop-tests has no sequences")
        kinds = list(dict.fromkeys(case.rpartition("/")[0] for case in history.cases))
        count = min(_MOST_SEQUENCES, max(int(self.seconds * _SEQUENCES_A_SECOND), len(kinds)))
        cases = [f"{kinds[number % len(kinds)]}/{self.seed}/{number}" for number in range(count)]
        return Catalog(suite.formats, [Group("explore", history.summary, history.rules, cases, scripts=range(count))])

    def left_out(self, suite: Catalog, is_known: Callable[[str], object], files: Iterable[Path]) -> list[str]:
        """What would spoil every sequence that has it: the operation and shape of each named case that is known
        to fail, and what the files of expectations add for the faults that need a history."""
        if self.without is not None:
            return self.without
        pairs = {(each["operation"], each["shape"]) for name, each in suite.parameters().items()
                 if group_of(name) == "operation" and is_known(name)}
        # Every command to reproduce lists them, so none stays that a wider one explains.
        keys = {f"{word}/{shape}" for word, shape in pairs
                if not ({(word, "2d"), ("share", shape)} - {(word, shape)}) & pairs}
        return sorted(keys.union(*(re.findall(r"[\w*/]+", line.partition(WITHOUT_MARK)[2])
                                   for path in files for _, line in read_lines(path))))
