"""The GLES cases on a context that is held to 3.0."""
import pytest
from support import on_stack, passed, results, run, statuses, stored

pytestmark = pytest.mark.thorough
# What is expected of a sequence holds only where it has the same steps.
PART = ("--api", "gles", "--frames", 10, "-x", "1920x1080|no_leak|^history",
        "-t", r"^[a-z_]+\.gles/|\.(R8G8B8A8_UNORM|R16G16_SINT|D24_UNORM_S8_UINT|ETC2_R8G8B8_UNORM_BLOCK)/")


# ANGLE refuses whatever 3.0 lacks. Mesa gives 3.2 all the same, but has the buffers and arrays that ANGLE lacks.
@pytest.mark.parametrize("stack, options", [("angle", ("--force-pair",)), ("llvmpipe", ())])
def test_a_part_of_the_suite(tmp_path, stack, options):
    done = on_stack(stack, "./run_tests.py", "--gles-version", "3.0", *options, *PART, "--output", tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    assert len(passed(tmp_path)) >= 150
    assert "ES3.1" in results(tmp_path)["image_overwrite.R8G8B8A8_UNORM/optimal/gles/store"]["message"]
    assert "--gles-version=3.0" in stored(tmp_path)["reproduce"]
    if stack == "angle":
        assert stored(tmp_path)["drivers"]["gl"]["driver"].startswith("OpenGL ES 3.0")


def test_mesa_lacks_the_commands_on_a_real_3_0_context(tmp_path):
    done = on_stack("llvmpipe", "./run_tests.py", "-t", "^api.gles/entry_points/version_30", "--output", tmp_path,
                    env={"MESA_GLES_VERSION_OVERRIDE": "3.0"})
    assert (done.returncode, list(statuses(tmp_path).values())) == (0, ["ExpectedFail"])


def test_another_version_is_refused():
    done = run("./run_tests.py", "--gles-version", "2.0")
    assert done.returncode == 2 and "--gles-version" in done.stderr
