"""The suite on a driver that shares no code with Mesa, and has real opaque-fd semaphores."""
import pytest
from sorting import assert_findings_follow_the_causes
from support import kept_output, on_stack, passed, results, stored

pytestmark = pytest.mark.thorough


@pytest.fixture(scope="module")
def output():
    folder = kept_output("angle")
    done = on_stack("angle", "./run_tests.py", "--force-pair", "--validate", "--timeout", 30, "--output", folder)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "forced" in done.stdout
    return folder


def test_enough_passes(output):
    assert stored(output)["handover"] == "semaphore"
    assert len(passed(output)) >= 2500 and len(passed(output, "semaphore")) >= 60
    assert all(any(f".{family}_" in name for name in passed(output, "compressed")) for family in ("ETC2", "ASTC"))


def test_the_findings_follow_the_causes(output):
    assert_findings_follow_the_causes(output)


def test_its_failures_are_clean_under_validation(output):
    assert [name for name, result in results(output).items() if "Validation:" in result.get("message", "")] == []


def test_every_report_says_that_the_pair_was_forced(output):
    assert all("forced" in (output / report).read_text() for report in ("junit.xml", "results.json", "index.html"))
    found = {name: result["status"] for name, result in results(output).items() if name.startswith("api.gles/uuid/")}
    assert found.pop("api.gles/uuid/other_queries") == "Warn"  # the extension leaves these open
    assert set(found.values()) == {"ExpectedFail"}


def test_an_ignored_offset_fails_though_no_query_confirms_linear_tiling(output):
    found = {result["status"] for name, result in results(output).items()
             if name.startswith("allocation.R8G8") and "/linear/gles/bind/offset/" in name}
    assert found - {"Skip"} == {"ExpectedFail"}


def test_without_the_option_the_error_names_it(tmp_path):
    done = on_stack("angle", "./run_tests.py", "--output", tmp_path)
    assert done.returncode == 2 and "--force-pair" in done.stderr
