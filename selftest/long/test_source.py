"""The suite on Mesa from source, whose first run builds it, and on zink over two hardware drivers, which needs root."""
import os
import re
from pathlib import Path

import pytest
from expected import assert_as_expected
from support import kept_output, on_stack, passed, results, statuses, stored, within

# Zink's thread for submissions has a race that can strike any case (docs/driver-faults.md).
STEADY = ("env", "ZINK_DEBUG=flushsync")
# So has its tracking of render passes, which decides no result where data is not judged.
AS_ZINK = ("env", "ZINK_DEBUG=flushsync,norp", "MESA_LOADER_DRIVER_OVERRIDE=zink")
# On source-zink nearly every linear case crashes, and each crash costs a new worker. Two formats stand for the rest.
MOST_LINEAR = r"^(?!api)\w+\.(?!(R8G8B8A8_UNORM|BC1_RGB_UNORM_BLOCK)/)\w+/linear/"
HOURS = {"timeout": 7300}


@pytest.fixture(scope="module")
def mesa():
    """The folder that holds the source, the build and Meson."""
    done = within(7200, "source-llvmpipe", "printenv", "VK_DRIVER_FILES", **HOURS)
    assert done.returncode == 0, done.stderr
    return Path(done.stdout.rpartition("/build/src/")[0])


def run_as_expected(name, stack, *options, prefix=()):
    output = kept_output(name)
    assert_as_expected(within(7200, stack, *prefix, "./run_tests.py", "--output", output, "--frames", 60, "--validate",
                              "--shrink-seconds", 0, *options, **HOURS), output)
    # Neither an expected failure nor a flake may hide a message.
    assert [name for name, result in results(output).items() if "Validation:" in result.get("message", "")] == []
    return output


@pytest.mark.parametrize("driver, options, least", [("llvmpipe", (), 13000), ("zink", ("-x", MOST_LINEAR), 8000)])
def test_the_suite_on_mesa_from_source(mesa, driver, options, least):
    output = run_as_expected(f"source-{driver}", f"source-{driver}", *options, prefix=STEADY)
    drivers = stored(output)["drivers"]
    assert drivers["gl"]["name"].startswith(driver) and drivers["gl"]["driver"].endswith(" Mesa 25.0.7")
    assert " Mesa 25.0.7 " in drivers["vulkan"]["driver"]
    assert len(passed(output)) >= least


def test_the_build_has_assertions(mesa, tmp_path):
    case = "compressed.BC1_RGB_UNORM_BLOCK/linear/gl/dsa/to_vulkan/upload"
    on_stack("source-zink", "./run_tests.py", "--no-expectations", "--output", tmp_path, "-t", f"^{case}$")
    assert statuses(tmp_path) == {case: "Crash"}
    assert re.search(r"zink_resource\.c:\d+: .*Assertion", str(results(tmp_path)[case]))


def test_the_stack_chooses_what_meson_devenv_does(mesa):
    ours = on_stack("source-llvmpipe", "printenv", "LD_LIBRARY_PATH", "VK_DRIVER_FILES")
    theirs = on_stack("llvmpipe", "env", "-u", "VK_DRIVER_FILES", mesa / "meson/meson", "devenv", "-C", mesa / "build",
                      "printenv", "LD_LIBRARY_PATH", "VK_DRIVER_FILES")
    assert theirs.returncode == 0 and ours.stdout == theirs.stdout, theirs.stderr


@pytest.mark.skipif(os.geteuid() != 0, reason="the nogpu stacks need root")
@pytest.mark.parametrize("stack, vulkan, least", [("nogpu-amd", "RADV", 14000), ("nogpu-adreno", "Turnip", 10000)])
def test_zink_on_a_hardware_driver(stack, vulkan, least):
    output = run_as_expected(f"{stack}-zink", stack, "--no-data", prefix=AS_ZINK)
    assert re.match(f"zink.*{vulkan}", stored(output)["drivers"]["gl"]["name"])
    assert not [name for name in stored(output)["expectations"] if "nogpu-" in name and "-zink" not in name]
    assert len(passed(output)) >= least
