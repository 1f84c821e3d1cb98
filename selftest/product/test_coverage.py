import itertools
import re

import pytest
from support import ROOT, on_stack, run, statuses


def test_the_table_of_rules_is_current():
    done = run("tools/update-coverage", "--check")
    assert done.returncode == 0, done.stderr


def test_every_known_fault_is_documented():
    tags = {tag for path in (ROOT / "expectations").glob("*.csv")
            for tag in re.findall(r"^# ([a-z0-9]+(?:-[a-z0-9]+)+):", path.read_text(), re.MULTILINE)}
    documented = set(re.findall(r"^## ([a-z0-9-]+)$", (ROOT / "docs/driver-faults.md").read_text(), re.MULTILINE))
    assert tags == documented


def test_each_pair_of_shape_values_meets():
    names = run("./run_tests.py", "--list", "-t", r"^image_shape\..*_levels?/").stdout.split()
    # format, tiling, api, entry points, kind, size, chain, direction
    rows = [name.partition(".")[2].split("/") for name in names]

    def possible(a, b):
        pair = f"{a} {b}"
        return not re.search(
            r"BLOCK (1d|3d|.*ms4)|^(D\d|X8|S8)\S* 3d|^(E5|R8(G8)?_SRGB)\S* .*ms4|^B8G8R8A8_UNORM (gl$|dsa|1d)"
            r"|^gles (dsa|1d)|^cube\S* (4096|1920)|^1d\S* 1920|(ms4|1x1) (some|all)_levels", pair)

    for i, j in itertools.combinations(range(8), 2):
        wanted = itertools.product({row[i] for row in rows}, {row[j] for row in rows})
        assert sorted({pair for pair in wanted if possible(*pair)} - {(row[i], row[j]) for row in rows}) == []


def test_the_known_faults_show_without_expectations(tmp_path):
    offset = "allocation.R8G8B8A8_UNORM/optimal/.*/offset/to_vulkan"
    for stack, wanted in (("llvmpipe", ["Fail", "Fail"]), ("zink", ["Fail", "Pass"])):
        on_stack(stack, "./run_tests.py", "--no-expectations", "--output", tmp_path,
                 "-t", offset, "-t", "buffer.gl/bind/filling/4096_bytes/reuse")
        assert list(statuses(tmp_path).values()) == wanted


@pytest.mark.thorough
def test_every_command_and_state_is_exercised_or_explained():
    done = on_stack("llvmpipe", "tools/registry-coverage")
    assert done.returncode == 0, done.stdout + done.stderr
