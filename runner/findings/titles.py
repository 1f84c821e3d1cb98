"""Heads a finding as a person would head a bug report: the symptom first."""
from __future__ import annotations

import os
import re
from typing import Iterable, Sequence

from ..results.record import Record
from .facts import Fact, of_object

LONGEST = 100
_FORMAT = r"\b(?:GL_\w+|[A-Z]+\d\w*)"
_SHAPES = {"multisample": "multisample", "array": "array", "1d": "1D", "3d": "3D", "cube": "cube"}


def shared(values: Iterable[str]) -> str:
    """Empty unless all are the same."""
    first, *others = set(values)
    return "" if others else first


def word_around(records: Sequence[Record]) -> str:
    """The first one's sentence, with the values that all of its wording share, and words for the others."""
    alike = [record for record in records if record.wording == records[0].wording]
    columns, stand_ins = iter(zip(*(record.values for record in alike))), iter(["one value"])

    def hole(found: re.Match[str]) -> str:
        values = sorted(set(next(columns, [""])))
        if len(values) == 1 or len(values) == 2 and all(re.fullmatch(r"[A-Za-z]{2,7}", each) for each in values):
            return found[1] + " or ".join(values)
        if all(re.fullmatch(r"[0-9]{1,20}", value) for value in values):
            return f"{min(map(int, values))} to {max(map(int, values))}"
        if all(re.match(r"(GL_)?[A-Z0-9]+[A-Za-z0-9_]*( |$)", value) and re.search(r"\d|SNORM", value.split()[0])
               and not value[0].isdigit() for value in values):
            return "several formats"
        return next(stand_ins, "another") if all(" " not in value for value in values) else "various things"

    return re.sub(r"(\w*)\{\}", hole, records[0].wording) or "no message"


def _objects(records: Sequence[Record], scope: Iterable[Fact]) -> str:
    """What all of them have, unless it is the plainest choice and passing cases have it too."""
    known = [record for record in records if record.object]
    if not known:
        return ""
    common = set.intersection(*map(of_object, known))
    telling = {fact for fact in common if fact in scope or fact.value in ("linear", "depth or stencil", "compressed")}
    kinds = {record.object.get("type", "image") for record in known}
    one_format = [fact for fact in common if fact.key == "format" and fact.value != "R8G8B8A8_UNORM"]
    words = [*(fact.value for fact in telling if fact.key == "tiling"),
             *(word for shape, word in _SHAPES.items() if Fact("shape", shape) in common),
             *sorted(fact.value for fact in one_format or telling if fact.key in ("format", "family")),
             " and ".join(f"{kind}s" for kind in sorted(kinds, reverse=True))]
    for key, phrase in (("offset", "at an offset"), ("modifier", "in dma-bufs")):
        words += [phrase] if all(key in record.object for record in known) else []
    return " ".join(words)


def _phrases(records: Sequence[Record], scope: Sequence[Fact], doing: str) -> list[str]:
    """The symptom, and what to add while there is room."""
    first, objects = records[0], _objects(records, scope)
    api, call, due, came, step, damage, control = (shared(getattr(record, key) for record in records) for key in (
        "api", "call", "due", "came", "step", "damage", "control"))
    on = f"on {objects}" if objects not in ("", "images", "images and buffers") else ""
    when = "during the" if step.startswith("handover") else "as" if " " in step else "in"
    during = doing or step and f"{when} {step}"
    if first.kind == "wrong_data":
        return [f"{api} reads wrong data" if api else "Both sides read wrong data", objects and f"from {objects}",
                doing, "(also unshared)" if control == "general" else "", damage and f"({damage.partition(',')[0]})"]
    if first.kind == "refusal":
        return [f"{first.api} refuses to import {objects or 'memory'}", doing, f"({first.came})"]
    if first.kind == "crash" and first.blamed:
        place = shared(each.blamed.function for each in records if each.blamed) or first.blamed.library_name
        if found := re.fullmatch(r"(?:(.*): )?(Assertion `.*') failed.", first.asserted):
            fits = len(found[2]) <= LONGEST // 2 and not re.search(r"\*|\.{3}", found[2])
            return [f"{found[2] if fits else 'An assertion'} fails", f"in {found[1] or place}", during, on]
        return [f"Crash ({first.came}) in {place}", during, on]
    if first.kind in ("crash", "hang"):
        return ["Hang" if first.kind == "hang" else f"Crash ({first.came})", during, on]
    if first.kind in ("error", "wrong_error"):
        start = os.path.commonprefix([record.call for record in records])
        action = call or re.sub(r" (with|of|to|for|an?)\b.*|\s?\S*$", "", start)
        outcome = (f"raises {came}" if first.kind == "error" else "raises the wrong error or none" if not (due or came)
                   else f"does not raise {due}" if came in ("", "no error") and due
                   else f"raises {came}" + (f", not {due}" if due else " for an invalid call"))
        fits = bool(action) and len(action) + len(outcome) < LONGEST
        return [f"{action if fits else first.api} {outcome}", "" if call and fits else doing, on]
    if first.kind == "premise":
        claim = word_around([Record("", re.sub(_FORMAT, "{}", each.capability), re.findall(_FORMAT, each.capability))
                             for each in records])
        return [f"{'Beyond the specification: it' if first.relied_on_by else 'It'} is false that {claim}"]
    if first.kind == "validation":
        return ["Validation reports", came or "an error", on]
    return [word_around(records)]


def title_of(records: Sequence[Record], scope: Sequence[Fact], doing: str, prefix: str = "") -> str:
    """The first record is the usual one. `doing` is what their cases have in common, as in "after gl.blit"."""
    kind = [record for record in records if record.kind == records[0].kind]
    first, *more = (" ".join(re.sub(r"\.{3,}|\*", " ", each).split())
                    for each in (prefix, *_phrases(kind, scope, doing)) if each)
    first = re.sub(r"^gl(es)?(?= )|^[a-z](?=[a-z]* )", lambda start: start[0].upper(), first)
    for phrase in more:
        if len(first) + 1 + len(phrase) <= LONGEST or first.endswith(":"):
            first += f" {phrase}"
    return first if len(first) <= LONGEST else first[:LONGEST + 1].rpartition(" ")[0].rstrip(",;:") or first[:LONGEST]
