"""Vulkan's commands, structures and enumerants, from vk.xml."""
from __future__ import annotations

import re
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from model import ADDRESS, ONE, STRING, Api, Command, Structure, Table, Value, named, number, value_of, words_of

# Plain integers that have special values, by the ends of their names.
CONSTANTS = {"QueueFamilyIndex": "VK_QUEUE_FAMILY_", "levelCount": "VK_REMAINING_MIP_", "size": "VK_WHOLE_SIZE",
             "layerCount": "VK_REMAINING_ARRAY_", "range": "VK_WHOLE_SIZE", "Subpass": "VK_SUBPASS_EXTERNAL"}


def _all(parent: Element, path: str) -> list[Element]:
    """Newer registries also describe Vulkan SC."""
    return [each for each in parent.findall(path) if "vulkan" in each.get("api", "vulkan").split(",")]


def _by_name(elements: list[Element], path: str) -> dict[str, Element]:
    """An alias leads to what it stands for."""
    found = {each.get("name", each.findtext(path, "")): each for each in elements}
    for name in found:
        while alias := found[name].get("alias"):
            found[name] = found[alias]
    return found


class _Reader:
    def __init__(self, root: Element, declared: set[str]) -> None:
        self.api = Api("#include <vulkan/vulkan_core.h>")
        self.types = _by_name(_all(root, "types/type"), ".//name")
        self.seen: set[str] = set()
        self.enumerants: dict[str, list[str]] = {}
        entries = [(group.get("name", ""), each) for group in root.findall("enums") for each in _all(group, "enum")]
        entries += [(each.get("extends", ""), each) for each in _all(root, ".//require/enum[@extends]")]
        for group, each in entries:
            if each.get("name") in declared and not each.get("alias"):
                self.enumerants.setdefault(group, []).append(each.get("name", ""))

    def table(self, name: str, enumerants: list[str]) -> str:
        self.api.tables[name] = Table({each: each for each in enumerants})
        return name

    def structure(self, name: str) -> None:
        if name in self.seen:
            return
        self.seen.add(name)
        element = self.types[name]
        members = self.values(_all(element, "member"), "value.")
        for member in members:
            if element.get("category") == "union" and "*" in member.declaration:
                member.show, member.count = ADDRESS, ""  # it may hold something else
        tag = element.find("member[@values]")
        # A structure's own members read better before its chain.
        shown = sorted((each for each in members if each.name != "sType"), key=lambda each: each.name == "pNext")
        self.api.structures.append(Structure(name, shown, "" if tag is None else tag.get("values", "")))

    def show(self, value: Value) -> str:
        element = self.types[value.type]
        category, name = element.get("category"), element.get("name", "")
        if category in ("struct", "union"):
            self.structure(name)
            return "show(text, @);"
        if category == "bitmask":
            bits = element.get("requires") or element.get("bitvalues") or "NoBits"
            return named("flags", self.table(bits, self.enumerants.get(bits, [])))
        if category == "enum":
            return named("constant", self.table(name, self.enumerants.get(name, [])))
        if category == "funcpointer":
            return "text.address(reinterpret_cast<void*>(@));"
        if category == "handle" or value.type == "void":
            return ADDRESS
        for ending, start in CONSTANTS.items():
            if value.name.endswith(ending):
                constants = [each for each in self.enumerants["API Constants"] if each.startswith(start)]
                return named("constant", self.table(start, constants))
        return STRING if value.type == "char" else number(value.type)

    def values(self, elements: list[Element], owner: str = "") -> list[Value]:
        values = [value_of(each) for each in elements]
        # A count that the call returns is behind a pointer.
        siblings = {each.name: f"(*{owner}{each.name})" if each.pointers else owner + each.name for each in values}
        for value, element in zip(values, elements):
            value.show = self.show(value)
            length = element.get("altlen", element.get("len", "")).split(",")[0].replace("->", ".")
            fixed = re.search(r"\[(\w+)]", value.declaration)
            if value.name == "pNext":
                value.show = "show_chain(text, @);"
            elif value.type == "char" and fixed:
                value.show = f"text.string(@, {fixed[1]});"
            elif value.type in ("void", "char") and value.pointers == 1:
                pass
            elif fixed:
                value.count = fixed[1]
            elif value.pointers:
                value.count = "".join(siblings.get(part, part) for part in re.split(r"(\.?\w+)", length)) or ONE
            if value.pointers > 1 and value.type not in ("void", "char"):
                value.show = ADDRESS
            value.output = not owner and value.writable and bool(value.count)
            is_data = value.pointers or self.types[value.type].get("category") not in ("struct", "union", "enum")
            value.hide_zero = value.name == "pAllocator" or bool(owner and is_data and not fixed)
        return values

    def command(self, name: str, element: Element) -> None:
        result = self.values(element.findall("proto"))[0]
        self.api.commands.append(Command(name, result, self.values(_all(element, "param")),
                                         succeeded="result >= 0" if result.type == "VkResult" else ""))


def read_vulkan(registry: Path, header: Path, used: set[str]) -> Api:
    """Vulkan-Hpp hides the commands' names, so this takes the versions and extensions that the sources name."""
    root = ElementTree.parse(registry).getroot()
    declared = set(words_of(re.sub(r"#ifdef VK_ENABLE_BETA_EXTENSIONS.*?#endif", "", header.read_text("utf-8"),
                                   flags=re.DOTALL)))
    newest = max(word[-3:].replace("_", ".") for word in used if re.fullmatch(r"VK_API_VERSION_\d_\d", word))
    parts = [each for each in _all(root, "feature") if each.get("number", "") <= newest]
    parts += [each for each in root.findall("extensions/extension")
              if used & {each.get("name"), *(name.get("name") for name in each.findall("require/enum[@value]"))}]
    wanted = sorted({each.get("name", "") for part in parts for each in part.findall("require/*")} & declared)

    reader = _Reader(root, declared)
    reader.table("VkStructureType", reader.enumerants["VkStructureType"])
    commands = _by_name(_all(root, "commands/command"), "proto/name")
    for name in wanted:
        if name in commands:
            reader.command(name, commands[name])
        elif name in reader.types and reader.types[name].get("structextends"):
            reader.structure(reader.types[name].get("name", ""))
    return reader.api
