"""What a reader must know before trusting a run. Every report says it in these words."""
from __future__ import annotations

from ..base.errors import CannotRun
from ..base.text import count
from .result import RunInfo
from ..choosing.selection import parse_shard


def caveats(info: RunInfo) -> dict[str, str]:
    """A sentence for each, by its key."""
    found = {}
    if any("emulated" in identity.get("name", "") for identity in info.drivers.values()):
        found["emulated"] = "This is the emulated stack: the results test the suite, not a driver."
    if info.no_gpu:
        found["no_gpu"] = "This was run without a GPU: the drivers are real, but nothing that they submit is executed."
    if info.forced_pair:
        found["forced_pair"] = ("The pair was forced: the devices' UUIDs are missing or differ, "
                                "so no specification promises that they can share.")
    if info.dma_buf_only:
        found["dma_buf_only"] = ("The opaque-fd groups could not run: the devices' UUIDs are missing or differ, so "
                                 "they were paired by their DRM node, which is enough only for dma-bufs and sync fds.")
    if info.no_data:
        found["no_data"] = "Data and ordering were not judged (--no-data): a pass does not show that sharing works."
    if info.unproven_races:
        found["unproven_races"] = (f"{count(info.unproven_races, 'race')} proved nothing: "
                                   "the data was right without the wait too.")
    if info.quick:
        found["quick"] = "This is the quick tier, a sample of the cases."
    if parse_shard(info.shard)[1] > 1:
        found["shard"] = f"This is shard {info.shard}, a part of the selected cases; --shard 1/1 runs them all."
    return found


def refuse_mixed_data(no_data: dict[str, bool]) -> None:
    """Takes whether each of some runs had --no-data, by what to call the run."""
    runs = {flag: name for name, flag in no_data.items()}
    if len(runs) > 1:
        raise CannotRun(f"{runs[False]} judges data and {runs[True]} does not (--no-data), so their results do not mix")
