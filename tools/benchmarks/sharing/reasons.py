"""Reads the lists that explain what the suite misses."""
from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

from runner.base.errors import CannotRun


class Reason(NamedTuple):
    heading: str = "Unexplained"
    detail: str = ""


def load_reasons(path: Path) -> dict[str, Reason]:
    """Under each [heading], a line has an id and then any words. An id such as file:1,5-7 stands for several."""
    reasons: dict[str, Reason] = {}
    heading = ""
    for number, line in enumerate(path.read_text("utf-8").splitlines(), start=1):
        if line.startswith("["):
            heading = line.strip("[]")
        elif line and not line.startswith("#"):
            name, _, detail = line.partition(" ")
            names = [name]
            if found := re.fullmatch(r"([^:]+):([-,\d]+)", name):
                spans = [list(map(int, span.split("-"))) for span in found[2].split(",")]
                names = [f"{found[1]}:{each}" for span in spans for each in range(span[0], span[-1] + 1)]
            if not heading or not reasons.keys().isdisjoint(names):
                raise CannotRun(f"{path}:{number}: {name} {'is listed twice' if heading else 'has no heading'}")
            reasons.update(dict.fromkeys(names, Reason(heading, detail.strip())))
    return reasons
