"""Holds a whole run's findings against the causes in expectations/."""
from support import ROOT, run


def assert_findings_follow_the_causes(folder):
    done = run(ROOT / "tools/benchmark", "findings", "--results", folder)
    assert "lie in a finding" in done.stdout and "Missed:" not in done.stdout, done.stdout + done.stderr
