"""What the readers find in a registry, in terms that hold for every API."""
from __future__ import annotations

import re
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

ADDRESS = "text.address(@);"
STRING = "text.string(@);"
# As a count: the pointer is to one value, or to an array whose length the registry does not give.
ONE = "one"
FIRST = "first"


@dataclass
class Value:
    """A parameter, a member or a result."""
    name: str
    declaration: str
    show: str = ""  # C++ that adds the value, or with `count` an element, to `text`; @ stands for it
    count: str = ""  # ONE, FIRST or a C++ expression
    output: bool = False
    hide_zero: bool = False

    @property
    def type(self) -> str:
        return next(word for word in words_of(self.declaration) if word not in ("const", "struct"))

    @property
    def pointers(self) -> int:
        return self.declaration.count("*") + self.declaration.count("[")

    @property
    def writable(self) -> bool:
        return self.pointers > 0 and not self.declaration.startswith("const")


@dataclass
class Command:
    name: str
    result: Value
    parameters: list[Value]
    succeeded: str = ""  # a C++ condition on `result`, without which the outputs mean nothing
    listed_if: str = ""  # one without which the call is left out; it is then listed only once it has returned
    in_epoxy: bool = False


@dataclass
class Structure:
    name: str
    members: list[Value]
    tag: str = ""  # its VkStructureType


@dataclass
class Table:
    values: dict[str, str]  # C++ expressions by their enumerants' names
    others: str = ""  # the table to try next, which must come before this one


@dataclass
class Api:
    preamble: str
    commands: list[Command] = field(default_factory=list)
    structures: list[Structure] = field(default_factory=list)
    tables: dict[str, Table] = field(default_factory=dict)


def words_of(text: str) -> list[str]:
    return re.findall(r"\w+", text)


def value_of(element: Element) -> Value:
    """From a <param>, a <member> or a <proto>, whose name becomes `result`."""
    name = "result" if element.tag == "proto" else element.findtext("name", "")
    parts = [(f" {name}" if child.tag == "name" else "" if child.tag == "comment" else child.text or "")
             + (child.tail or "") for child in element]
    return Value(name, " ".join(((element.text or "") + "".join(parts)).split()))


def number(type_name: str) -> str:
    if re.search("float|double|clamp[fd]", type_name):
        return "text.real(@);"
    unsigned = re.search("^(GL|EGL|cl_)?u|size_t|Size|Address|Bool|bool|Mask|Time", type_name)
    return "text.natural(@);" if unsigned else "text.integer(@);"


def named(how: str, table: str) -> str:
    return f"text.{how}(k{table}, @);"
