"""Whether a run went as expected. A driver's race may strike any case once; docs/driver-faults.md has some."""
import re
import warnings

import pytest
from support import results, stored

MOST_STRAYS = 2


def described(folder, names):
    found = results(folder)
    return "\n".join(f"{name}: {found[name]['message']}" for name in sorted(names))


def needs_expectations(folder):
    """Skips the test if the run's Mesa has no known faults on file, as when backports get a new one."""
    if version := stored(folder)["mesa_without_expectations"]:
        pytest.skip(f"Mesa {version} has no expectations")


def assert_as_expected(done, folder, run_alone=None):
    """Whatever the version, the run must be complete.

    For a driver whose races can strike both attempts, `run_alone` takes options and repeats a few cases with them.
    """
    assert done.returncode in (0, 1) and stored(folder)["complete"], done.stdout + done.stderr
    needs_expectations(folder)
    if done.returncode == 0:
        return
    unexpected = {name for finding in stored(folder)["findings"] for name in finding["cases"]}
    assert 0 < len(unexpected) <= MOST_STRAYS, done.stdout + done.stderr
    # An expected failure that crashes or hangs once has never passed, so the runner cannot call it a flake.
    strays = {name for name, result in results(folder).items()
              if result.get("cause") and result.get("attempts") in (["Crash", "Fail"], ["Timeout", "Fail"])}
    if not unexpected <= strays:
        assert run_alone, done.stdout + done.stderr
        alone = run_alone("-j1", "-t", f"^({'|'.join(map(re.escape, unexpected))})$")
        assert alone.returncode == 0, done.stdout + alone.stdout + alone.stderr
    warnings.warn(described(folder, unexpected))


def flakes_in(folder):
    names = {name for name, result in results(folder).items() if result["status"] == "Flake"}
    assert len(names) <= MOST_STRAYS, described(folder, names)
    return names


def assert_no_flake_comes_back(folder, run_again):
    """A flake of our own making has to do with its case. `run_again` repeats the run, and gives the new folder."""
    if first := flakes_in(folder):
        warnings.warn(described(folder, first))
        twice = first & flakes_in(run_again())
        assert not twice, described(folder, twice)
