"""Seeded damage to the files that users edit. Each one opens, or is refused with its name and line."""
import random
import re

import pytest
from runner.judging.baseline import load_baseline
from runner.base.errors import CannotRun
from runner.choosing.pattern_list import load_patterns

BASELINE = b"# a cause\nimage.R8_UNORM/optimal/gl/draw,Fail\nimage.R8_UINT/*,Crash\n\napi.gl/errors,Timeout\n"
PATTERNS = b"# slow\n^image\\..*/(draw|clear)$\nR8_[US]INT\n\napi.gl/errors\n"


def damaged(data, rng):
    for _ in range(rng.randint(1, 4)):
        at = rng.randint(0, len(data))
        inserted = rng.choice([b"", rng.randbytes(2), data[rng.randint(0, len(data)):][:50],
                               bytes([rng.choice(b',;\t"\r\n#*([\\\0\xff')])])
        data = data[:at] + inserted + data[at + rng.choice([0, 0, 1, 9]):]
    return data


@pytest.mark.parametrize("load, whole", [(load_baseline, BASELINE), (load_patterns, PATTERNS)],
                         ids=["baseline", "list"])
def test_damage_is_read_or_refused_with_its_place(tmp_path, load, whole):
    rng, path, refused = random.Random(1), tmp_path / "file", 0
    for _ in range(800):
        path.write_bytes(data := damaged(whole, rng))
        try:
            load(path)
        except CannotRun as error:
            assert re.match(rf"{re.escape(str(path))}:\d+: \S", str(error)), data
            refused += 1
    assert 80 < refused < 800
