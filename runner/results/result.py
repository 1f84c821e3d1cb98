"""deqp-runner's statuses, and the record of one case and of one run."""
from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum
from typing import Any, Mapping

from ..base.text import printable
from .record import Record
from .released import parameters_from_name, record_from_message

FORMAT_VERSION = 1


class Status(Enum):
    PASS = "Pass"
    SKIP = "Skip"
    WARN = "Warn"
    FLAKE = "Flake"
    KNOWN_FLAKE = "KnownFlake"
    EXPECTED_FAIL = "ExpectedFail"
    FAIL = "Fail"
    CRASH = "Crash"
    TIMEOUT = "Timeout"
    MISSING = "Missing"
    NOW_PASSES = "UnexpectedImprovement(Pass)"
    NOW_SKIPS = "UnexpectedImprovement(Skip)"

    @property
    def broken(self) -> bool:
        """What a baseline can expect."""
        return self in (Status.FAIL, Status.CRASH, Status.TIMEOUT, Status.MISSING)

    @property
    def flaky(self) -> bool:
        return self in (Status.FLAKE, Status.KNOWN_FLAKE)

    @property
    def skipped(self) -> bool:
        return self in (Status.SKIP, Status.NOW_SKIPS)

    @property
    def unexpected(self) -> bool:
        """In any run. Options can make more results so; see Result.objection."""
        return self.broken or self in (Status.NOW_PASSES, Status.NOW_SKIPS)


def tally(counts: Mapping[Status, int]) -> str:
    return ", ".join(f"{counts[status]} {status.value}" for status in Status if counts.get(status)) or "No results"


@dataclass
class Result:
    name: str
    status: Status
    seconds: float = 0.0
    message: str = ""
    output: str = ""  # what the drivers printed
    cause: str = ""  # of an expected failure, from the baseline's comment
    pictures: list[str] = field(default_factory=list)  # relative to the output folder
    attempts: list[Status] = field(default_factory=list)  # what it did each time, if a rerun differed
    objection: str = ""  # why this run does not accept a status that is otherwise fine
    script: str = ""  # of a failing sequence, relative to the output folder
    trace: str = ""  # likewise, with --trace
    parameters: dict[str, str] = field(default_factory=dict)  # the parts of its name
    record: Record | None = None
    # If it is known to end in more than one way: KnownFlake for a race, or else ExpectedFail; and the symptoms.
    varies: list[str] = field(default_factory=list)

    def facts(self) -> Record:
        """Its record. Released results have none, and neither have those of a released binary."""
        kind = "missing" if self.status.skipped else "suspect" if self.status is Status.WARN else "wrong_answer"
        return self.record or record_from_message(self.name, self.message, kind)

    def named_parameters(self) -> dict[str, str]:
        return self.parameters or parameters_from_name(self.name)

    @property
    def unexpected(self) -> bool:
        return self.status.unexpected or bool(self.objection)

    def explain(self, info: RunInfo | None = None) -> str:
        """All that a person needs; with `info`, also the command that repeats the case."""
        lines = [self.objection, self.message]
        if self.status in (Status.NOW_PASSES, Status.NOW_SKIPS):
            lines.insert(0, "The baseline expects this case to fail, and it no longer does.")
        if self.cause:
            lines.append(f"Known cause: {self.cause}")
        if self.output:
            lines.append(f"The drivers printed:\n{self.output}")
        if self.trace:
            lines.append(f"Trace: {self.trace} in the output folder")
        if info and (self.objection or self.status not in (Status.PASS, Status.SKIP)):
            lines.append(f"Reproduce: {info.command_for(self.name)}")
        return "\n".join(filter(None, lines))

    def to_json(self) -> dict[str, Any]:
        data = {"name": self.name, "status": self.status.value, "seconds": round(self.seconds, 6)}
        details = {"message": self.message, "output": self.output, "cause": self.cause,
                   "pictures": self.pictures, "attempts": [status.value for status in self.attempts],
                   "objection": self.objection, "script": self.script, "trace": self.trace, "varies": self.varies,
                   "parameters": self.parameters, "record": self.record and self.record.to_json()}
        return {**data, **{key: value for key, value in details.items() if value}}

    @staticmethod
    def from_json(data: dict[str, Any]) -> Result:
        name, message, output, cause = (printable(data.get(key, ""))
                                        for key in ("name", "message", "output", "cause"))
        return Result(name, Status(data["status"]), float(data["seconds"]), message, output, cause,
                      list(map(printable, data.get("pictures", []))),
                      [Status(each) for each in data.get("attempts", [])],
                      printable(data.get("objection", "")), printable(data.get("script", "")),
                      printable(data.get("trace", "")),
                      {printable(key): printable(word) for key, word in data.get("parameters", {}).items()},
                      Record.from_json(data["record"]) if "record" in data else None,
                      [printable(each) for each in data.get("varies", [])])


@dataclass
class RunInfo:
    drivers: dict[str, dict[str, str]]
    handover: str
    selected: int
    reproduce: str  # followed by -t and a case's name, repeats that case
    shard: str = ""
    selection: str = ""  # a digest of the selected names, over all shards
    expectations: list[str] = field(default_factory=list)
    incomplete: str = ""  # why, if it is
    device_files: list[str] = field(default_factory=list)  # usable ones that expectations can depend on
    strict: bool = False
    forced_pair: bool = False
    dma_buf_only: bool = False  # the devices were paired by their DRM node
    no_data: bool = False  # contents and ordering were not judged
    no_gpu: bool = False
    environment: dict[str, str] = field(default_factory=dict)  # the variables that choose or tune a driver
    mesa_without_expectations: str = ""  # its version, if we ship files for that driver but for other versions
    quick: bool = False
    rules: dict[str, list[str]] = field(default_factory=dict)  # that each selected group checks
    libraries: dict[str, str] = field(default_factory=dict)  # the drivers' build ids, by path
    group_sizes: dict[str, int] = field(default_factory=dict)  # of each selected group, before any filter
    bad_exit: str = ""  # how a worker died outside any case
    bad_exit_unexpected: bool = False
    unproven_races: int = 0  # whose controls read the right data too

    def command_for(self, case: str) -> str:
        return f"{self.reproduce} -t '^{case}$'"
