"""A planted ordering fault on a driver whose races are real."""
import pytest
from support import BINARY, on_stack, results

PLANTED = BINARY.with_name("selftest") / "libinterop-late-wait.so"


def race(folder, *environment):
    done = on_stack("angle", "env", *environment, "./run_tests.py", "--force-pair", "--shrink-seconds", 0,
                    "-t", "^race.gles/semaphore/.*_of_two$", "--output", folder)
    return done, {name for name, result in results(folder).items() if result["status"] in ("Fail", "Flake")}


@pytest.mark.parametrize("turn", range(5))
def test_angle_loses_the_race_only_with_the_fault(tmp_path, turn):
    done, wrong = race(tmp_path)
    assert (done.returncode, wrong) == (0, set()), done.stdout + done.stderr
    done, wrong = race(tmp_path, f"LD_PRELOAD={PLANTED}")
    assert done.returncode == 1 and wrong, done.stdout + done.stderr
    assert all("/gl_" in name and name.endswith("/first/second_of_two") for name in wrong), wrong
