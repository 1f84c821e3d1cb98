"""What is known of a case: its parameters and, if it failed, its record."""
from __future__ import annotations

import functools
from typing import Mapping, NamedTuple

from ..choosing.catalog import group_of
from ..choosing.formats import families, format_rank
from ..results.record import Record

# Of two facts that tell the same cases apart, the earlier describes them.
_ORDER = ("operation", "writer", "reader", "variant", "group", "tiling", "api", "shape", "format", "family", "other",
          "command", "word")
# Every script has some of these, to give an object its data and to see it.
_PLAIN_READS = {"gl.fetch", "gl.read_copy", "vk.fetch", "vk.read", "vk.read_copy"}
_PLAIN_WRITES = {"gl.draw", "gl.upload", "gl.write_copy", "vk.copy", "vk.render", "vk.write_copy"}
# Arguments that send a command down another path. Shrinking has removed those that do not matter.
_MANNERS = ("masked", "left_bound", "level_range", "zoom", "flip", "second_slot", "amid_state")


class Fact(NamedTuple):
    key: str
    value: str

    @property
    def rank(self) -> tuple[int, str]:
        return _ORDER.index(self.key if self.key in _ORDER else "other"), self.value


@functools.lru_cache(maxsize=4096)
def _implied(key: str, value: str) -> tuple[Fact, ...]:
    if key == "format":
        return Fact(key, value), *(Fact("family", each) for each in families(value))
    if key == "shape":
        return Fact(key, value), *(Fact(key, kind) for mark, kind in (("_ms", "multisample"), ("_array", "array"))
                                   if mark in value)
    if key == "operation":
        name = value.replace("_", ".", 1)
        return Fact(key, name), Fact("command", name.partition("_")[0]), *_implied("word", value)
    if key == "word":  # one way has a name of its own in each table
        return tuple(Fact(key, word) for word in value.split("_")
                     if len(word) > 2 and word not in ("from", "then", "into", "one", "all"))
    return () if key == "number" else (Fact(key, value), *(_implied("word", value) if key in _ORDER[:4] else ()))


def kin(fact: Fact) -> tuple[Fact, ...]:
    """It, and the names that other tables have for the same."""
    if fact.key == "family":
        return fact, *([Fact("family", "compressed")] if fact.value in ("BC", "ETC", "EAC", "ASTC") else [])
    return (fact,) if fact.key == "format" else (fact, *_implied(fact.key, fact.value.replace(".", "_")))


def of_case(name: str, parameters: Mapping[str, str]) -> set[Fact]:
    return {Fact("group", group_of(name)),
            *(fact for key, value in parameters.items() for fact in _implied(key.rstrip("0123456789"), value))}


def _shape(described: Mapping[str, str]) -> str:
    return described["shape"] + ("" if described.get("samples", "1") == "1" else f"_ms{described['samples']}")


def of_object(record: Record) -> set[Fact]:
    described = {**record.object, **({"shape": _shape(record.object)} if "shape" in record.object else {})}
    return {fact for key in ("format", "tiling", "shape") if key in described for fact in _implied(key, described[key])}


def _script(record: Record) -> list[list[str]]:
    return [line.split() for line in record.script.splitlines() if record.shrunk and line.strip()]


def of_script(record: Record) -> set[Fact]:
    """A shrunk script has only the operations and the objects that the failure needs."""
    lines = _script(record)
    return {fact for words in lines for key, value in (
        zip(("format", "shape"), words[2:]) if words[0] == "image" else
        [("operation", words[0].replace(".", "_"))] if "." in words[0] and words[0] not in _PLAIN_READS else ())
        for fact in _implied(key, value)}


def marks(record: Record) -> set[str]:
    """The telling steps of a shrunk script, as in "masked gl.clear"."""
    steps = [words for words in _script(record) if "." in words[0] and words[0] not in _PLAIN_READS]
    return {" ".join([*(each for each in _MANNERS if each in (word.partition("=")[0] for word in words)),
                      words[0].partition("_")[0]])
            for words in [words for words in steps if words[0] not in _PLAIN_WRITES] or steps}


def complexity(name: str, parameters: Mapping[str, str], record: Record) -> tuple[object, ...]:
    """Least for the case that reaches its failure in the fewest steps, on the plainest object."""
    plain = {"levels": "1", "samples": "1", "shape": "2d", "tiling": "optimal", "offset": "", "creation": ""}
    oddities = sum(record.object.get(key, value) != value for key, value in plain.items())
    # One that names no object is about something else, and only happens to have one.
    incidental = "format" not in parameters and "size" not in parameters
    return (not record.object, record.steps_taken, oddities, format_rank(record.object.get("format", "")), incidental,
            len(parameters), sum(word in ("gles", "dsa") for word in parameters.values()), len(name), name)
