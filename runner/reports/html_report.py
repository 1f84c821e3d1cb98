"""index.html: report.html with the run's data inside."""
from __future__ import annotations

import base64
import dataclasses
import json
from pathlib import Path
from typing import Any, Sequence, TextIO

from ..base.build import DOCS_PARENT
from ..results.caveats import caveats
from ..findings.finding import Finding
from ..results.journal import Journal
from ..results.output_folder import attachment_path
from ..results.result import RunInfo, Status

_MARKER = "RUN_DATA"
_ROOM_FOR_TEXT = 8_000_000


def _script_safe(data: Any) -> str:
    return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")


def write_html(file: TextIO, journal: Journal, info: RunInfo, findings: Sequence[Finding], folder: Path) -> None:
    before, after = Path(__file__).with_name("report.html").read_text("utf-8").split(_MARKER)
    statuses = [(status.value, unexpected) for unexpected in (False, True) for status in Status]
    head: dict[str, Any] = {
        **dataclasses.asdict(info), "statuses": statuses, "caveats": caveats(info),
        "findings": [dataclasses.replace(each, cases=[]).to_json() | {"count": len(each.cases)} for each in findings],
        "manual": DOCS_PARENT.as_uri()}
    finding_of = {name: number for number, each in enumerate(findings, start=1) for name in each.cases}
    simplest = {each.simplest for each in findings}
    file.write(before + _script_safe(head)[:-1] + ',"results":[')
    # Texts repeat, so each is stored once. The page adds the command to reproduce.
    texts = {"": 0, "The text is in results.json.": 1}
    room = {True: _ROOM_FOR_TEXT, False: _ROOM_FOR_TEXT}
    for index, result in enumerate(journal.results()):
        text = result.explain()
        if text not in texts and (len(text) <= room[result.unexpected] or result.name in simplest):
            room[result.unexpected] -= len(text)
            texts[text] = len(texts)
        row: list[Any] = [result.name, statuses.index((result.status.value, result.unexpected)), texts.get(text, 1),
                          finding_of.get(result.name, 0)]
        if result.pictures:
            paths = filter(None, (attachment_path(folder, picture) for picture in result.pictures))
            row.append([[path.suffixes[-2][1:], base64.b64encode(path.read_bytes()).decode()] for path in paths])
        file.write(("," if index else "") + _script_safe(row))
    file.write('],"texts":' + _script_safe(list(texts)) + "}" + after)
