"""A driver that gets worse must not end with 0. These results test the suite, not a driver."""
import os

import pytest
from support import BINARY, on_stack, results, run, statuses

TESTS_BINARY = os.environ.get("INTEROP_TESTS_BINARY", BINARY)


@pytest.fixture
def suite(tmp_path):
    """Runs a selection with a planted fault. Gives the exit status and the folder of results."""
    def run_with(fault, selection, *options):
        folder = tmp_path / (fault or "sound")
        done = on_stack("emulated", "./run_tests.py", "--binary", TESTS_BINARY, "--output", folder, "-j1",
                        "-t", selection, *options,
                        env={"INTEROP_PLANT": fault, "INTEROP_PLANT_STRUCK": str(tmp_path / "struck")})
        assert done.returncode in (0, 1), done.stdout + done.stderr
        return done.returncode, folder
    return run_with


@pytest.mark.parametrize("fault, words", [("gl-device-uuid-one-bit", "GL's device UUID is"),
                                          ("gl-driver-uuid-one-bit", "GL's driver UUID is"),
                                          ("gl-device-uuid-missing", "GL has no UUIDs")])
def test_a_wrong_uuid_fails_though_the_drm_node_pairs_the_devices(suite, fault, words):
    status, folder = suite(fault, "^api.*/uuid/")
    assert status == 1 and set(statuses(folder).values()) == {"Fail"}
    assert all(words in result["message"] for result in results(folder).values())


@pytest.mark.parametrize("fault, selection, case", [
    ("gl-format-list-misread", "^(premise|format_list).R8G8B8A8_UNORM/optimal", "format_list"),
    ("gl-finish-keeps-writes", "^premise.(R8G8B8A8_UNORM/optimal/gl/|gl/texture)", "without_semaphores")])
def test_a_premise_of_applications_fails_in_one_case_that_names_them(suite, fault, selection, case):
    status, folder = suite(fault, selection)
    failed, = [result for result in results(folder).values() if result["status"] == "Fail"]
    assert status == 1 and failed["name"].startswith("premise.") and failed["name"].endswith(f"/{case}")
    assert "Beyond the specification, but relied on by: Monado" in failed["message"]


def test_wrong_data_that_comes_and_goes_fails(suite):
    status, folder = suite("gl-every-third-import-stale", "^image_sample.R8G8B8A8_UNORM/optimal/gl/copy/fetch$")
    assert (status, list(statuses(folder).values())) == (1, ["Fail"])


@pytest.mark.parametrize("before, after, selection", [
    ("gl-storage-range-wrong-error", "gl-storage-range-silent", "^api.gl/bind/texture_2d/too_large"),
    ("", "gl-unknown-tiling-worse", "^api.gl/tiling/unknown_value"),
    ("", "gl-no-linear-tiling", "^image_overwrite.R8(G8)?_UNORM/linear/gl/upload$")])
def test_what_is_worse_than_accepted_is_unexpected(suite, tmp_path, before, after, selection):
    _, folder = suite(before, selection, "--no-expectations")
    done = run("./run_tests.py", "accept", folder, "--output", tmp_path / "accepted")
    assert done.returncode == 0, done.stderr
    gate = ("--no-expectations", "--accepted", tmp_path / "accepted")
    assert [suite(fault, selection, *gate)[0] for fault in (before, after)] == [0, 1]


def test_an_accepted_import_must_not_write_past_vulkans_image(tmp_path):
    done = on_stack("zink", "./run_tests.py", "--binary", TESTS_BINARY, "--output", tmp_path, "--no-expectations",
                    "-t", "^premise.R32G32B32_UINT/optimal/gl/layout")
    assert done.returncode == 1 and "writes past the end of Vulkan's image" in done.stdout, done.stdout + done.stderr
