"""The suite on Mesa's hardware drivers without a GPU. These need root, and the Debian 13 root."""
import re

import pytest
from expected import assert_as_expected, needs_expectations
from sorting import assert_findings_follow_the_causes
from support import MOST_SEQUENCES, ROOT, kept_output, passed, results, statuses, stored, within

pytestmark = pytest.mark.usefixtures("built")
MULTISAMPLE = "api.gl/bind/texture_2d_ms/twice"
# What only ANV and iris share: undedicated allocations, three-channel formats and stencil alone.
ONLY_ON_INTEL = r"^allocation|^api|\.(R8G8B8|R16G16B16|R32G32B32|S8)_"


def run_on(stack, output, *options, env=None):
    return within(900, stack, "./run_tests.py", "--output", output, "--frames", 60, *options, env=env)


def executed_cleanly(name, stack, *options, env=None):
    output = kept_output(name)
    assert_as_expected(run_on(stack, output, "--no-data", "--validate", *options, env=env), output)
    # Neither an expected failure nor a flake may hide a message.
    assert [name for name, result in results(output).items() if "Validation:" in result.get("message", "")] == []
    return sum(status != "Skip" for status in statuses(output).values())


@pytest.mark.parametrize("stack", ["nogpu-amd", "nogpu-adreno"])
def test_the_whole_suite_is_clean_under_validation(stack):
    assert executed_cleanly(stack, stack, "-x", MOST_SEQUENCES) >= 11000
    if stack == "nogpu-amd":
        assert_findings_follow_the_causes(ROOT / "results/stacks" / stack)


@pytest.mark.parametrize("chip", ["navi31", "gfx1201"])
def test_a_sample_on_another_amd_chip(chip):
    assert executed_cleanly(f"nogpu-amd-{chip}", "nogpu-amd", "--shard", "1/40", "-x", "no_leak",
                            env={"AMDGPU_GPU_ID": chip}) >= 250


def test_a_pair_that_refuses_most_imports_has_few_findings(tmp_path):
    within(900, "nogpu-adreno", "env", "MESA_LOADER_DRIVER_OVERRIDE=zink", "./run_tests.py", "--quick", "--no-data",
           "--no-expectations", "--shrink-seconds", 0, "--timeout", 15, "--output", tmp_path)
    needs_expectations(tmp_path)
    titles = [each["title"] for each in stored(tmp_path)["findings"] if not each["only_flakes"]]
    assert titles[0] == "GL refuses to import optimal colour images (GL_OUT_OF_MEMORY)" and len(titles) <= 5, titles


def test_a_sample_on_intel():
    assert executed_cleanly("nogpu-intel", "nogpu-intel", "-t", ONLY_ON_INTEL, "-x", "1920x1080") >= 2000


@pytest.mark.parametrize("stack, case, status", [
    ("nogpu-amd", MULTISAMPLE, "Fail"),
    ("nogpu-adreno", "depth_stencil.D32_SFLOAT_S8_UINT/optimal/gl/bind/to_gl/copy/fetch", "Crash"),
    ("nogpu-adreno", "premise.D32_SFLOAT_S8_UINT/optimal/gl/layout", "Fail")])
def test_the_known_faults_show_without_expectations(tmp_path, stack, case, status):
    done = run_on(stack, tmp_path, "--no-data", "--no-expectations", "-t", f"^{case}$")
    needs_expectations(tmp_path)
    assert (done.returncode, statuses(tmp_path)) == (1, {case: status})


@pytest.mark.parametrize("stack", ["nogpu-amd", "nogpu-adreno", "nogpu-intel"])
def test_data_is_wrong_where_it_is_judged(tmp_path, stack):
    done = run_on(stack, tmp_path, "-t", "^image_overwrite.R8G8B8A8_UNORM/optimal/gl/draw$")
    assert done.returncode == 1 and "read wrong data" in done.stdout, done.stdout + done.stderr


def test_data_is_right_where_both_drivers_use_the_cpu(tmp_path):
    done = run_on("nogpu-adreno", tmp_path, "-t", "^host_copy.*/(upload|get_image|download|layers_and_levels)$",
                  "-x", "(4|A1R5G5B5|A1)_UNORM_PACK16")
    assert_as_expected(done, tmp_path)
    assert len(passed(tmp_path)) >= 400


def test_a_mesa_without_expectations_is_skipped_and_not_failed(fake):
    """Files for another version make this Mesa a new one."""
    folder = fake.own_checkout()
    for path in (ROOT / "expectations").glob("*.csv"):
        (folder / path.name).write_text(re.sub(r"\* Mesa [\d.]+", "* Mesa 0.1", path.read_text()))
    done = within(120, "nogpu-amd", "sh", "-c", '"$@" --binary "${INTEROP_TESTS_BINARY:-build-next/interop-tests}"',
                  "sh", fake.root / "run_tests.py", "--no-data", "--output", fake.out, "-t", "^api.gl/.*/too_large")
    version = stored(fake.out)["mesa_without_expectations"]
    assert version and f"no file in expectations/ is for nogpu-amd of Mesa {version}" in done.stdout
    with pytest.raises(pytest.skip.Exception, match=f"Mesa {version} has no expectations"):
        assert_as_expected(done, fake.out)
