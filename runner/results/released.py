"""Records and parameters for results that were stored before there were any. Only this module reads a message."""
from __future__ import annotations

import re
import textwrap

from ..choosing.catalog import APIS, TILINGS, parts_of
from .record import Frame, Record

_PREAMBLE = re.compile(r"\w+, (?:and \w+ when run again|but a known flake)(?:\n|$)")
_KINDS = (
    ("wrong_data", r"(?P<api>[\w ]+) read wrong data .*"),
    ("crash", r"the worker (?:was killed by )?(?P<came>.*)"),
    ("hang", r"no result within .*"),
    ("premise", r"nothing promises that (?P<capability>.*), and an experiment says no.*"),
    ("refusal", r"giving .*imported memory .* raised (?:no error, but .*has )?(?P<came>no storage|\w+).*"),
    ("wrong_error", r"(?P<call>.*) raised (?P<came>.*), where (?P<due>.*) is due"),
    ("error", r"(?P<call>.*?) raised (?P<came>E?GL_\w+).*"),
    ("missing", r"\w+ lacks (?P<capability>.*?)(?:, for .*)?"))
_VALUES = re.compile(r"^gl(?:es)?\b|(?<=\()[^()]*\b\d+x\d+[^()]*|\b(?:[RGBADSXE]\d+)+_\w+|\b\w+_BLOCK\b"
                     r"|(?<=GL_)S?R[GB]*A?\d\w*|(?<![\w.])\d[\w.]*")


def _line(message: str, label: str) -> str:
    return message.partition(f"\n{label}: ")[2].partition("\n")[0]


def record_from_message(name: str, message: str, otherwise: str) -> Record:
    """`otherwise` is the kind if the words give none."""
    while found := _PREAMBLE.match(message):
        message = message[found.end():]
    line = message.partition("\n")[0]
    values = re.compile(f"{re.escape(name)}|{_VALUES.pattern}") if name in line else _VALUES
    record = Record(otherwise, values.sub("{}", line), values.findall(line))
    for kind, pattern in _KINDS:
        if (found := re.fullmatch(pattern, line)) and not values.search(found.groupdict().get("call", "")):
            record.kind = kind
            vars(record).update({"api": "GL" if "came" in found.groupdict() and kind != "crash" else "",
                                 **found.groupdict()})
            break
    record.steps = [step for step in _line(message, "Steps").split("; ") if step]
    record.steps_taken = len(record.steps)
    record.damage = _line(message, "Damage").partition(":")[0]
    control = _line(message, "Control")
    record.control = "sharing" if "the same operations" in control else "general" if "general fault" in control else ""
    record.frames = [Frame(library, offset or address) for library, offset, address in re.findall(
        r"^  (?:(.*)\(\+?(.*)\)|\[(0x\w+)\])$", message.partition("\nBacktrace:\n")[2], re.MULTILINE)]
    if found := re.search(r"^Script \(shrunk from .*\n((?:  .*\n?)+)", message, re.MULTILINE):
        record.script, record.shrunk = textwrap.dedent(found[1]), True
    return record


def parameters_from_name(name: str) -> dict[str, str]:
    parameters: dict[str, str] = {}
    variants = iter(["operation", "shape", "role"] if name.startswith("operation.") else [])
    for place, part in enumerate(parts_of(name), start=1):
        key = ("format" if part[:1].isupper() else "tiling" if part in TILINGS else "api" if part in APIS
               else "number" if part.isdigit() else next(variants, "variant"))
        parameters[f"{key}{place}" if key in parameters else key] = part
    return parameters
