"""GL's and EGL's commands and enumerants, from gl.xml and egl.xml."""
from __future__ import annotations

import re
from collections import defaultdict
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from model import ADDRESS, FIRST, ONE, STRING, Api, Command, Table, Value, named, number, value_of, words_of

# Below this, a value has many meanings, and only a parameter's group tells which.
FIRST_UNIQUE = 0x100
# Their integer parameters may hold enumerants.
SETTINGS = re.compile(r"(Tex|Texture|Semaphore)ParameterI?u?iv?(NV)?$|Internalformativ|eglGetSyncAttrib")
# What the registries leave to the specifications' prose.
LENGTHS = {"COMPSIZE(buffer)": "buffer == GL_COLOR ? 4 : 1"}
# With a query buffer bound, their pointer is an offset, which must not be followed.
TAKE_OFFSETS = "glGetQueryObject"
ENUMERANT_RESULTS = ("eglGetError", "eglClientWaitSyncKHR")


class _Reader:
    def __init__(self, root: Element, prefix: str, used: set[str]) -> None:
        self.api = Api("#define EGL_NO_X11\n#include <epoxy/egl.h>\n#include <epoxy/gl.h>")
        self.prefix = prefix
        self.handles = {each.findtext("name") for each in root.findall("types/type")
                        if "*" in "".join(each.itertext())}
        # Of a value's names, the best is one that the sources use, and then the shortest, which has no suffix.
        self.groups: dict[str, list[tuple[str, int]]] = defaultdict(list)
        entries = [(each.get("name", ""), each, block) for block in root.findall("enums")
                   for each in block.findall("enum") if re.fullmatch(r"0x\w{1,8}|\d+", each.get("value", ""))]
        for name, each, block in sorted(entries, key=lambda entry: (entry[0] not in used, len(entry[0]))):
            value = int(each.get("value", ""), 0)
            unique = value >= FIRST_UNIQUE and block.get("type") != "bitmask" or name == "GL_NONE"
            for group in [*words_of(each.get("group", "")), *([prefix] if unique else [])]:
                self.groups[group].append((name, value))
        self.table(prefix, self.groups[prefix])
        self.table(f"{prefix}boolean", [(f"{prefix}_FALSE", 0), (f"{prefix}_TRUE", 1)])

    def table(self, name: str, entries: list[tuple[str, int]], others: str = "") -> str:
        best = {value: each for each, value in reversed(entries)}
        self.api.tables[name] = Table({best[value]: hex(value) for value in sorted(best)}, others)
        return name

    def show(self, command: str, value: Value, group: str) -> str:
        members = self.groups[group]
        if value.type == "GLbitfield":
            return named("flags", self.table(f"{group}Bits", members))
        if value.type in ("GLboolean", "EGLBoolean"):
            return named("constant", f"{self.prefix}boolean")
        if value.type.endswith("GLenum") or group == "InternalFormat":
            small = [each for each in members if each[1] < FIRST_UNIQUE]
            return named("enumerant", self.table(group, small, self.prefix) if small else self.prefix)
        if value.name == "result" and command in ENUMERANT_RESULTS or value.name in ("attribute", "name"):
            return named("constant", self.prefix)
        if value.name in ("param", "params", "value") and SETTINGS.search(command):
            return named("setting", self.prefix)
        if value.type in self.handles:
            return "text.address(reinterpret_cast<void*>(@));"
        return number(value.type)

    def value(self, command: str, element: Element, counts: set[str]) -> Value:
        value = value_of(element)
        length = element.get("len", "n" if "n" in counts else "")
        characters = value.type in ("char", "GLchar") or value.name == "result" and value.type == "GLubyte"
        if value.name == "attrib_list":
            value.show = f"text.attributes(k{self.prefix}, @, {self.prefix}_NONE);"
        elif characters and value.pointers == 1 and not value.writable and length not in counts:
            value.show = STRING
        elif characters or value.type == "void" or value.pointers and command.startswith(TAKE_OFFSETS):
            value.show = ADDRESS
        else:
            value.show = self.show(command, value, element.get("group", ""))
            if value.pointers:
                size = length.removeprefix("COMPSIZE(").removesuffix(")")
                known = size and all(word in counts or word.isdigit() for word in words_of(size))
                value.count = ONE if size == "1" else size if known else LENGTHS.get(length, FIRST)
                value.output = value.writable
        return value


def read_gl(registry: Path, epoxy_header: Path, prefix: str, used: set[str]) -> Api:
    """`prefix` is GL or EGL."""
    root = ElementTree.parse(registry).getroot()
    reader = _Reader(root, prefix, used)
    in_epoxy = set(re.findall(r"\*epoxy_(\w+)", epoxy_header.read_text("utf-8")))
    for element in root.findall("commands/command"):
        name = element.findtext("proto/name", "")
        if name in used:
            counts = {each.name for each in map(value_of, element.findall("param"))
                      if each.type in ("GLsizei", "GLuint") and not each.pointers}
            result, *parameters = (reader.value(name, each, counts) for each in element
                                   if each.tag in ("proto", "param"))
            reader.api.commands.append(Command(
                name, result, parameters, succeeded="result" if result.type == "EGLBoolean" else "",
                listed_if="result != GL_NO_ERROR" if name == "glGetError" else "", in_epoxy=name in in_epoxy))
    return reader.api
