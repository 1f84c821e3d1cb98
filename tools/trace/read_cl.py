"""OpenCL's commands and enumerants. Debian has no cl.xml, so they come from Khronos's headers."""
from __future__ import annotations

import re
from pathlib import Path

from model import ADDRESS, FIRST, ONE, STRING, Api, Command, Structure, Table, Value, named, number, words_of

PREAMBLE = "#define CL_TARGET_OPENCL_VERSION 300\n#include <CL/cl.h>\n#include <CL/cl_ext.h>"
STRUCTURES = ("cl_image_format", "cl_image_desc")
ENUMERATIONS = re.compile(r"_info|_channel_|_object_type|_handle_type")
# Below this, a value has many meanings.
FIRST_UNIQUE = 0x900
LENGTHS = {"origin": "3", "region": "3", "global_work_offset": "work_dim", "global_work_size": "work_dim",
           "local_work_size": "work_dim", "lengths": "count", "sema_payload_list": "num_sema_objects"}


def _tables(text: str) -> dict[str, Table]:
    defines = re.findall(r"^#define (CL_\w+) +(0x[0-9A-Fa-f]+|-\d+)\b", text, re.MULTILINE)
    tables = {"CL": Table({name: value for name, value in defines if int(value, 0) >= FIRST_UNIQUE}),
              "ClError": Table({"CL_SUCCESS": "0", **{name: value for name, value in defines if value[0] == "-"}})}
    # Only a comment says which type the bits below it belong to.
    for name, block in re.findall(r"^/\* (cl_\w+)[\w ]* - bitfield \*/(.*?)(?=^/\* cl_)", text,
                                  re.MULTILINE | re.DOTALL):
        tables.setdefault(name, Table(dict(re.findall(r"#define (CL_\w+) +(\(1 << \d+\)|0xF+)", block))))
    return tables


def _value(declaration: str, before: Value | None, api: Api, handles: set[str]) -> Value:
    callback = re.search(r"\*\s*(\w+)\s*\)", declaration)
    value = Value(callback[1] if callback else words_of(declaration)[-1], " ".join(declaration.split()))
    if callback:
        value.show = "text.address(reinterpret_cast<void*>(@));"
    elif value.type == "void" and before and before.name.endswith("_size"):
        value.show, value.output = f"text.untyped(@, {before.name});", value.writable
    elif value.type in ("void", "char"):
        value.show = STRING if value.type == "char" and value.pointers == 1 else ADDRESS
    elif "_properties" in value.type and value.pointers:
        value.show = "text.attributes(kCL, @, 0);"
    else:
        value.show = (named("constant", "ClError") if value.type == "cl_int"
                      else named("flags", value.type) if value.type in api.tables
                      else named("enumerant", "CL") if ENUMERATIONS.search(value.type)
                      else "show(text, @);" if value.type in STRUCTURES
                      else ADDRESS if value.type in handles else number(value.type))
        if value.pointers:
            counted = before.name if before and before.name.startswith("num_") and not before.pointers else ""
            value.output = value.writable
            value.count = FIRST if counted and value.output else counted or LENGTHS.get(value.name, ONE)
    return value


def read_cl(folder: Path, used: set[str]) -> Api:
    text = "".join((folder / name).read_text("utf-8") for name in ("cl.h", "cl_ext.h"))
    api = Api(PREAMBLE, tables=_tables(text))
    text = re.sub(r"/\*.*?\*/", "", text, flags=re.DOTALL)
    handles = set(re.findall(r"typedef struct \w+ *\* *(\w+);", text))
    for name in STRUCTURES:
        body = text.partition(f"typedef struct _{name} {{")[2].partition(f"}} {name};")[0]
        members = [_value(each, None, api, handles) for each in re.findall(r"^ +(\w+ +\w+);", body, re.MULTILINE)
                   if not each.endswith("mem_object")]  # another name of `buffer`, which strict C++ may lack
        for member in members:
            member.hide_zero = True
        api.structures.append(Structure(name, members))
    prototypes = re.findall(r"extern CL_API_ENTRY\s+(?:CL_\w+\s+)?([\w *]+?)\s*CL_API_CALL\s+(\w+)\s*\(([^;]*)\)", text)
    for result, name, listed in prototypes:
        if name in used:
            parameters: list[Value] = []
            for each in re.split(r",(?![^(]*\))", listed):  # not at the commas of a callback's own parameters
                parameters.append(_value(each, parameters[-1] if parameters else None, api, handles))
            api.commands.append(Command(name, _value(f"{result} result", None, api, handles), parameters,
                                        succeeded="result == CL_SUCCESS" if result == "cl_int" else ""))
    return api
