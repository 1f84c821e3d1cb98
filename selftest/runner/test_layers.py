import re

from support import ROOT

LEVELS = {"base": 0, "format": 1, "vulkan": 2, "gl": 2, "cl": 2, "drm": 2, "interop": 3, "scenes": 3,
          "checks": 4, "sequences": 4, "harness": 5}


def test_includes_point_one_way():
    edges = {(path.parent.name, included) for path in ROOT.glob("framework/*/*")
             for included in re.findall(r'^#include "(\w+)/', path.read_text(), re.MULTILINE)}
    assert {folder for folder, _ in edges} == set(LEVELS)
    assert [(a, b) for a, b in sorted(edges) if a != b and LEVELS[b] >= LEVELS[a]] == []
