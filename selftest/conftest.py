import json
import os
import shutil
import subprocess
import sys

import pytest
from support import ROOT, run

sys.path.insert(0, str(ROOT))
from runner.base.environment import recorded  # noqa: E402


class Fake:
    """The real runner over fake_binary.py."""

    def __init__(self, folder):
        self.folder = folder
        self.out = folder / "out"
        self.root = ROOT
        self.env = {"FAKE_CASES": str(folder / "cases.txt")}

    def cases(self, *behaviours):
        return self.named(*(f"g.c{i:03}/{how}" for i, how in enumerate(behaviours)))

    def named(self, *names):
        (self.folder / "cases.txt").write_text("\n".join(names))
        return list(names)

    def scripted(self, reports):
        """Takes, by case, its report or those of its attempts. Forgets the attempts so far."""
        (self.folder / "cases.log").unlink(missing_ok=True)
        self.env["FAKE_REPORTS"] = str(self.file("reports.json", json.dumps(
            {name: each if isinstance(each, list) else [each] for name, each in reports.items()})))
        return self.named(*reports)

    def file(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name

    def own_checkout(self):
        """Runs a copy of the runner from now on. Returns its expectations/, which is empty."""
        self.root = self.folder / "checkout"
        shutil.copytree(ROOT / "runner", self.root / "runner")
        shutil.copy(ROOT / "run_tests.py", self.root)
        (self.root / "CMakeLists.txt").touch()
        (self.root / "expectations").mkdir()
        return self.root / "expectations"

    def command(self, *words):
        return [str(word) for word in (self.root / "run_tests.py", "--binary", ROOT / "selftest/fake_binary.py",
                                       "--output", self.out, "-j", 2, *words)]

    def run(self, *words, env=None):
        return run(*self.command(*words), env={**self.env, **(env or {})}, cwd=self.folder)

    def tool(self, *words):
        """Without --binary, as for merge, compare, report or draft-expectations."""
        return run(self.root / "run_tests.py", *words, env=self.env, cwd=self.folder)

    def start(self, *words):
        return subprocess.Popen(self.command(*words), env={**os.environ, **self.env}, stdout=subprocess.DEVNULL)

    def logged(self, kind):
        log = self.folder / "cases.log"
        lines = log.read_text().splitlines() if log.exists() else []
        return [line.partition(" ")[2] for line in lines if line.startswith(kind)]


@pytest.fixture
def fake(tmp_path, monkeypatch):
    for variable in ("CI_JOB_NAME", "CI_NODE_INDEX", "CI_NODE_TOTAL", "COLUMNS", "LINES", "INTEROP_TESTS_BINARY",
                     "INTEROP_STACK_SET", *recorded()):
        monkeypatch.delenv(variable, raising=False)
    return Fake(tmp_path)
