"""What a reader must know before trusting a run. Every report says it in these words."""
from __future__ import annotations

from .results import RunInfo
from .selection import parse_shard


def caveats(info: RunInfo) -> dict[str, str]:
    """A sentence for each, by its key."""
    found = {}
    if any("emulated" in identity.get("name", "") for identity in info.drivers.values()):
        found["emulated"] = "This is the emulated stack: the results test the suite, not a driver."
    if info.forced_pair:
        found["forced_pair"] = ("The pair was forced: the devices' UUIDs are missing or differ, "
                                "so no specification promises that they can share.")
    if parse_shard(info.shard)[1] > 1:
        found["shard"] = f"This is shard {info.shard}, a part of the selected cases; --shard 1/1 runs them all."
    return found
