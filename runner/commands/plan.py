"""What a run is asked to do."""
from __future__ import annotations

import dataclasses
import math
from dataclasses import dataclass
from typing import Any, Sequence

from ..judging.earlier_run import EarlierRun
from ..choosing.explore import Exploration
from ..judging.judge import UserLists
from ..choosing.selection import Filters


@dataclass
class Plan:
    """What decides the results. A resumed run keeps it."""
    filters: Filters
    worker_options: list[str]
    use_expectations: bool
    lists: UserLists
    strict: bool
    no_new_skips: EarlierRun | None

    @property
    def no_data(self) -> bool:
        return "--no-data" in self.worker_options

    @property
    def worker_lifespan(self) -> float:
        """In executed cases. Khronos validation gets slower with each, tenfold over a whole run."""
        return 1000 if "--validate" in self.worker_options else math.inf

    def agrees_with(self, stored: Plan) -> bool:
        """Whether each option is either left out or as it was."""
        pairs = [*zip(dataclasses.astuple(self.filters), dataclasses.astuple(stored.filters)),
                 (self.strict, stored.strict), (self.no_new_skips, stored.no_new_skips),
                 (not self.use_expectations, not stored.use_expectations),
                 (self.lists.accepted, stored.lists.accepted),
                 (self.lists.skips, stored.lists.skips), (self.lists.flakes, stored.lists.flakes),
                 ([(each.name.lower(), each.status) for each in self.lists.baseline],
                  [(each.name.lower(), each.status) for each in stored.lists.baseline])]
        return (set(self.worker_options) <= set(stored.worker_options)
                and all(not given or given == kept for given, kept in pairs))

    def to_json(self) -> dict[str, Any]:
        return {"filters": dataclasses.asdict(self.filters), "worker_options": self.worker_options,
                "use_expectations": self.use_expectations, "lists": self.lists.to_json(), "strict": self.strict,
                "no_new_skips": dataclasses.asdict(self.no_new_skips) if self.no_new_skips else None}

    @staticmethod
    def from_json(data: dict[str, Any]) -> Plan:
        earlier = data.get("no_new_skips")
        return Plan(Filters(**data["filters"]), data["worker_options"], data["use_expectations"],
                    UserLists.from_json(data["lists"]), data.get("strict", False),
                    EarlierRun(**earlier) if earlier else None)


@dataclass(frozen=True)
class Limits:
    """How to run. A resumed run may differ in these."""
    jobs: int
    timeout: float
    max_fails: int
    shuffle_seed: int | None
    shrink_seconds: float
    exploration: Exploration | None
    wrapper: Sequence[str] = ()
    again: Sequence[str] = ()  # the options among these that a command to reproduce needs
