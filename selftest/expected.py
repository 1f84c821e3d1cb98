"""Whether a run went as expected."""
import pytest
from support import results, stored


def described(folder, names):
    found = results(folder)
    return "\n".join(f"{name}: {found[name].get('message')}" for name in sorted(names))


def needs_expectations(folder):
    """Skips the test if the run's Mesa has no known faults on file, as when backports get a new one."""
    if version := stored(folder)["mesa_without_expectations"]:
        pytest.skip(f"Mesa {version} has no expectations")


def assert_as_expected(done, folder):
    """Whatever the version, the run must be complete."""
    assert done.returncode in (0, 1) and stored(folder)["complete"], done.stdout + done.stderr
    needs_expectations(folder)
    unexpected = [line.partition(",")[0] for line in (folder / "failures.csv").read_text().split()]
    assert done.returncode == 0, described(folder, unexpected[:10]) + done.stdout + done.stderr


def assert_no_flake(folder):
    flakes = [name for name, result in results(folder).items() if result["status"] == "Flake"]
    assert not flakes, described(folder, flakes)
