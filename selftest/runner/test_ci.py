""".ci/run, over a stand-in for tools/check."""
import os
import shutil

import pytest
from support import ROOT, run

FINE = "echo '3 passed, 0 failed, 1 skipped'"


@pytest.mark.parametrize("first, second, count, last_line", [
    (FINE, FINE, "true", "16 passed, 0 failed, 2 skipped"),
    ("echo '1 passed, 2 failed, 0 skipped'; exit 1", FINE, "true", "14 passed, 2 failed, 1 skipped"),
    (FINE, "printf 'apt could not install' >&2; exit 1", "true", "13 passed, 1 failed, 1 skipped"),
    (FINE, f"{FINE}; exit 1", "true", "16 passed, 1 failed, 2 skipped"),
    (FINE, "sleep 100", "true", "13 passed, 1 failed, 1 skipped"),
    (FINE, FINE, "exit 2", "16 passed, 1 failed, 2 skipped"),
])
def test_the_last_line_sums_all_steps(tmp_path, first, second, count, last_line):
    shutil.copytree(ROOT / ".ci", tmp_path / ".ci")
    (tmp_path / "tools").mkdir()
    for name, script in (("check", f'case "$2" in stacks) {second};; tidy) echo "$ALL";; *) {first};; esac'),
                         ("sudo", '"$@"'),
                         ("never-executed", count)):
        (tmp_path / "tools" / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "tools" / name).chmod(0o755)
    done = run(tmp_path / ".ci/run", timeout=30,
               env={"ALL": "10 passed, 0 failed, 0 skipped", "INTEROP_CI_TIMEOUT": "3",
                    "PATH": f"{tmp_path}/tools:{os.environ['PATH']}"})
    assert done.stdout.splitlines()[-1] == last_line
    assert done.returncode == (0 if " 0 failed" in last_line else 1)
