"""tools/never-executed, over runs of the fake binary."""
import shutil

import pytest
from support import ROOT, run

PAGE = "before\n<!-- tools/never-executed writes this table -->\nstale\n<!-- end of the counts -->\nafter\n"


@pytest.fixture
def count(fake):
    fake.own_checkout()
    for folder in ("tools", "docs"):
        (fake.root / folder).mkdir()
    for name in ("never-executed", "doc_tables.py"):
        shutil.copy(ROOT / "tools" / name, fake.root / "tools")
    return lambda *words: run(fake.root / "tools/never-executed", "--binary", ROOT / "selftest/fake_binary.py", *words,
                              env=fake.env)


def keep_run(fake, name, *words, **env):
    fake.run("--output", fake.root / "results/stacks" / name, *words, env=env)


def test_each_case_counts_for_the_best_run_that_executed_it(fake, count):
    fake.named("a.real/pass", "a.real/fail", "a.blind/pass", "a.blind/warn", "a.gpuless/pass", "b.emulated/pass",
               "b.blind_emulated/pass", "b.real/skip", "b.unselected/pass")
    keep_run(fake, "real", "-t", "real")
    keep_run(fake, "blind", "--no-data", "-t", "real|blind")
    keep_run(fake, "gpuless", "-t", "gpuless", INTEROP_STACK="nogpu-amd")
    keep_run(fake, "emulated", "-t", "real|emulated", FAKE_DRIVER="emulated GPU")
    lines = count().stdout.splitlines()
    assert lines[0] == "**2** of 9 cases have never executed on any stack."
    assert lines[4:7] == ["| `a` | 5 | 0 | 3 | 0 | 0 |", "| `b` | 4 | 2 | 0 | 1 | 1 |",
                          "| **All** | 9 | 2 | 3 | 1 | 1 |"]
    assert count(fake.root / "results/stacks/real").stdout.startswith("**7** of 9")


def test_only_write_changes_the_page(fake, count):
    fake.cases("pass")
    keep_run(fake, "real")
    page = fake.root / "docs/coverage.md"
    page.write_text(PAGE)
    assert count().returncode == 0 and page.read_text() == PAGE
    done = count("--write")
    assert page.read_text() == PAGE.replace("stale\n", done.stdout)
    page.write_text("no markers\n")
    assert count("--write").returncode == 2 and page.read_text() == "no markers\n"


def test_no_run_gives_no_figure(fake, count):
    fake.cases("pass")
    done = count()
    assert (done.returncode, done.stdout) == (2, "") and "holds no run" in done.stderr
