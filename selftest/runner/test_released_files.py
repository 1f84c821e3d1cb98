"""released/ holds what the first release read and wrote. Never make those files again with newer code."""
import shutil

import pytest
from support import ROOT, statuses, stored

RELEASED = ROOT / "selftest/runner/released"


@pytest.fixture(autouse=True)
def cases(fake):
    fake.named(*statuses(RELEASED))


def test_its_lists_give_its_results_and_no_key_is_lost(fake):
    done = fake.run("--baseline", RELEASED / "baseline.csv", "--skips", RELEASED / "skips.txt",
                    "--flakes", RELEASED / "flakes.txt")
    assert done.returncode == 0 and statuses(fake.out) == statuses(RELEASED)
    old, new = stored(RELEASED), stored(fake.out)
    assert all(new[key] == old[key] for key in old.keys() - {"results", "device_files", "reproduce"})
    assert new["reproduce"].endswith(old["reproduce"].removeprefix("./run_tests.py"))


def test_its_journal_resumes(fake):
    fake.out.mkdir()
    shutil.copy(RELEASED / "journal.jsonl", fake.out)
    assert fake.run("--resume").returncode == 0
    assert statuses(fake.out) == statuses(RELEASED) and len(fake.logged("ran")) == 3


def test_its_results_open(fake):
    assert fake.tool("merge", "--output", fake.out, RELEASED).returncode == 0
    assert statuses(fake.out) == statuses(RELEASED)
    assert fake.tool("compare", RELEASED, fake.out).returncode == 0
    assert fake.tool("draft-expectations", RELEASED, "--output", "d.csv").returncode == 0
