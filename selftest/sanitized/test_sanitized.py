"""The suite's own code under AddressSanitizer and UBSan. The stacks' tests add what needs a kernel."""
import pytest
import sanitizers
from support import results, run


@pytest.fixture(scope="module", autouse=True)
def built():
    sanitizers.build()


# BlockCodecs compares our decoders with a driver's, and the driver leaks.
@pytest.mark.parametrize("tests, leaks", [("-BlockCodecs.*", 1), ("BlockCodecs.*", 0)])
def test_the_unit_tests(tests, leaks):
    done = run(sanitizers.BUILD / "selftest/interop-unit-tests", "--gtest_brief=1", f"--gtest_filter={tests}",
               env={"ASAN_OPTIONS": f"detect_leaks={leaks}"})
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_sample_of_every_group():
    names = sanitizers.sample(40)
    output, done = sanitizers.run_clean("emulated", names)
    assert done.returncode == 0, done.stdout + done.stderr
    beyond_this_stack = {"dmabuf", "egl_image", "host_copy"}
    assert sanitizers.groups_that_passed(output) == {name.partition(".")[0] for name in names} - beyond_this_stack


def test_the_diagnosis_of_a_failure():
    name = "image_sample.R8G8B8A8_UNORM/linear/gl/copy/fetch"
    output, _ = sanitizers.run_clean("emulated", [name], env={"INTEROP_PLANT": "gl-linear-pitch-tight"})
    result = results(output)[name]
    assert "Damage: rows shifted" in result["message"] and len(result["pictures"]) == 3
