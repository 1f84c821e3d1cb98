"""Rule 8: a race says whether it could have been lost. These results test the suite, not a driver."""
import pytest
from support import on_stack, results, stored

pytestmark = pytest.mark.thorough
CAN_BE_LOST = "race.gles/semaphore/opaque/gl_fetch/alone/first/plain"
# The emulated GL reads from a copy of its own, which no early write of Vulkan's can spoil.
CANNOT = "race.gles/semaphore/opaque/gl_fetch/alone/last/plain"


def test_a_race_that_cannot_be_lost_says_so_in_its_result_and_at_the_end(tmp_path):
    done = on_stack("emulated", "./run_tests.py", "-t", CAN_BE_LOST, "-t", CANNOT, "--output", tmp_path)
    found = results(tmp_path)
    assert done.returncode == 0 and {each["status"] for each in found.values()} == {"Pass"}, done.stdout
    assert found[CAN_BE_LOST]["message"].startswith("Without the wait it reads wrong data")
    assert found[CANNOT]["record"]["kind"] == "unproven" and "busy for a while" in found[CANNOT]["message"]
    assert "\n1 race proved nothing" in done.stdout and stored(tmp_path)["unproven_races"] == 1
    assert "1 race proved nothing" in (tmp_path / "junit.xml").read_text()


def test_a_failing_race_shrinks_to_a_script_that_replays(tmp_path):
    planted = {"INTEROP_PLANT": "gl-wait-replaces-wait"}
    on_stack("emulated", "./run_tests.py", "-t", "gles/semaphore/opaque/gl_fetch/alone/first/first_of_two",
             "--output", tmp_path / "out", env=planted)
    [result] = results(tmp_path / "out").values()
    assert result["record"]["shrunk"] and len(result["record"]["script"].splitlines()) <= 12, result["message"]
    replay = ["./run_tests.py", "--replay", tmp_path / "out" / result["script"], "--output", tmp_path / "again"]
    assert [on_stack("emulated", *replay, env=env).returncode for env in (planted, {})] == [1, 0]
