"""What went wrong in a case, without what differs between the cases that one fault breaks."""
from __future__ import annotations

import re
from typing import NamedTuple

from ..choosing.catalog import parts_of
blamed_frame = max
from ..results.result import Result, Status
from ..base.text import first_line

WRONG_DATA = "wrong data"
DEATH = "killed by"
_GAP = "..."
_READER = re.compile(r"(\w+) read wrong data\b")
_WRONG_ERROR = re.compile(r"(?<= raised) [\w ]+, where [\w ]+ is due")
# An error code, or an end without a known place.
_VAGUE = re.compile(r"(raised|returned|gave|with|:) (GL|EGL|VK|CL)_|Error[A-Z]|^the worker|^no result|process was")
_RERUN = re.compile(r"\w+, and \w+ when run again\n?")
_PARTICULARS = re.compile(
    r"(?<= )'[^']*'"
    r"|\bGL_(?:COMPRESSED_|S?RGB|S?RG?\d|BGR|DEPTH\d|DEPTH_COMPONENT|STENCIL_INDEX)\w*"  # formats, but not errors
    r"|\b(?:[RGBADSXE]\d+)+_\w+|\b\w+_BLOCK\b"
    r"|(?<![\w.])(?<!within )(?<!signal )(?<!status )(?<!error )(?<!error -)\d[\w.]*")
# The image's description, and a debug message that only repeats the error and the command.
_ASIDES = re.compile(r" ?\([^()]*\b\d+x\d+[^()]*\)|: GL_\w+ in gl\w+(?:\(\))?$")
_CONTROLS = (("the same operations", "unshared objects are right"), ("general fault", "unshared objects are wrong too"))


class Symptom(NamedTuple):
    gist: str  # one fault often gives several symptoms of one gist
    text: str
    vague: bool = True  # unrelated faults often have this gist

    @property
    def outcome(self) -> str:
        """Wrong data, a death by a signal, or neither: as much as one fault's cases are sure to share."""
        return WRONG_DATA if self.gist == WRONG_DATA else DEATH if DEATH in self.text else ""


def _line(message: str, label: str) -> str:
    return message.partition(f"\n{label}: ")[2].partition("\n")[0]


def _general(line: str, name: str) -> str:
    line = _PARTICULARS.sub(_GAP, _ASIDES.sub("", line.replace(name, _GAP)))
    for part in parts_of(name):
        if "_" in part and part in line:
            line = re.sub(rf"\b{re.escape(part)}\b", _GAP, line)
    return line


def own_message(result: Result) -> str:
    """Of the attempt that stands."""
    return _RERUN.sub("", result.message, 1) if result.attempts else result.message


def control_of(result: Result) -> str:
    return next((short for mark, short in _CONTROLS if mark in _line(result.message, "Control")), "")


def symptom_of(result: Result) -> Symptom:
    message = own_message(result)
    if result.status in (Status.NOW_PASSES, Status.NOW_SKIPS):
        text = "expected to fail, but " + ("passes" if result.status is Status.NOW_PASSES else "skips")
        return Symptom(f"{text} {result.cause}", text, not result.cause)
    line = first_line(message)
    if wrong := _READER.search(line):
        damage = _line(message, "Damage").partition(":")[0]
        symptom = Symptom(WRONG_DATA, wrong[0] + (f" ({damage})" if damage else ""))
    else:
        # A crash has its place in the code, while a hang is caught anywhere.
        library = _line(message, "Library").partition(",")[0] if line.startswith("the worker") else ""
        frames = re.findall(r"^  (\S.*)", message.partition("\nBacktrace:\n")[2], re.MULTILINE)
        place = blamed_frame(frames) if library and frames else ""
        place = place if "(" in place else ""  # generated code has no lasting address
        text = (_general(line, result.name) or "no message") + (f" in {library}" if library else "")
        gist = _WRONG_ERROR.sub("", text)
        symptom = Symptom(gist + place, text, not place and bool(_VAGUE.search(gist)))
    if result.objection or result.status is Status.MISSING:
        return Symptom(f"{result.status.value}: {symptom.gist}", f"{result.status.value}: {symptom.text}", False)
    return symptom
