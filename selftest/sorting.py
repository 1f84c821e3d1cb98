"""Holds a whole run's findings against the causes in expectations/."""
import re

from support import ROOT, run


def assert_findings_follow_the_causes(folder, missed=()):
    done = run(ROOT / "tools/benchmark", "findings", "--results", folder)
    assert "lie in a finding" in done.stdout, done.stdout + done.stderr
    assert set(re.findall("^Missed: (.*)", done.stdout, re.MULTILINE)) <= set(missed), done.stdout
