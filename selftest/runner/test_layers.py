import ast
import re

from support import ROOT

LEVELS = {"base": 0, "format": 1, "trace": 1, "vulkan": 2, "gl": 2, "cl": 2, "drm": 2, "interop": 3, "scenes": 3,
          "twins": 3, "checks": 4, "sequences": 4, "harness": 5}


def test_includes_point_one_way():
    edges = {(path.parent.name, included) for path in ROOT.glob("framework/*/*")
             for included in re.findall(r'^#include "(\w+)/', path.read_text(), re.MULTILINE)}
    assert {folder for folder, _ in edges} == set(LEVELS)
    assert [(a, b) for a, b in sorted(edges) if a != b and LEVELS[b] >= LEVELS[a]] == []


STAGES = {"base": 0, "choosing": 1, "results": 2, "running": 3, "judging": 3, "findings": 4, "reports": 5,
          "commands": 6}


def imports():
    for path in ROOT.glob("runner/*/*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and (node.level or node.module.startswith("runner")):
                assert node.level, f"{path} imports {node.module} by its full name"
                yield path, node


def test_the_runners_imports_point_one_way():
    assert {path.parent.name for path in ROOT.glob("runner/*/__init__.py")} == set(STAGES)
    assert [path.name for path in ROOT.glob("runner/*.py")] == ["__init__.py"]
    edges = {(path.parent.name, node.module.partition(".")[0]) for path, node in imports() if node.level == 2}
    assert edges and [(a, b) for a, b in sorted(edges) if STAGES[b] >= STAGES[a]] == []


def test_only_a_result_asks_for_its_message_to_be_read():
    assert {path.name for path, node in imports() if (node.module or "").endswith("released")} == {"result.py"}
