"""The stacks without a GPU, apart from the suite. These need root, and the Debian 13 root."""
import pytest
from support import on_stack

CHIPS = {"nogpu-amd": ("AMDGPU_GPU_ID", "navi21", "navi31"), "nogpu-adreno": ("FD_GPU_ID", "740", "660"),
         "nogpu-intel": ("INTEL_STUB_GPU_PLATFORM", "tgl", "skl")}
# Under Mesa's shim alone, this capability is only 1: import without export.
ASK_FOR_PRIME = """
import fcntl, os, struct
node = os.open("/dev/dri/renderD128", os.O_RDWR)
print(struct.unpack("QQ", fcntl.ioctl(node, 0xc010640c, struct.pack("QQ", 5, 0)))[1])
"""


def test_the_stand_in_against_the_kernels_headers():
    """The machine's own headers may be too old for one of these tests."""
    done = on_stack("next-llvmpipe", "python3", "-c",
                    "from runner.base.build import build; build('interop-nogpu-tests', '-DINTEROP_SELFTEST=ON')")
    assert done.returncode == 0, done.stderr
    done = on_stack("next-llvmpipe", "build-next/selftest/nogpu/interop-nogpu-tests", "--gtest_brief=1")
    assert done.returncode == 0 and "SKIPPED" not in done.stdout, done.stdout + done.stderr


@pytest.mark.parametrize("stack", CHIPS)
def test_the_stand_in_lies_over_the_shim(stack):
    done = on_stack(stack, "python3", "-c", ASK_FOR_PRIME)
    assert (done.returncode, done.stdout) == (0, "3\n"), done.stderr


@pytest.mark.parametrize("stack", CHIPS)
def test_the_command_sees_the_stack_and_only_its_chip(stack):
    variable, default, other = CHIPS[stack]
    strays = {name: "stray" for name in ("GALLIUM_DRIVER", *(row[0] for row in CHIPS.values()))}
    for given, chosen in ("", default), (other, other):
        lines = on_stack(stack, "env", env={**strays, variable: given}).stdout.splitlines()
        assert {f"{variable}={chosen}", f"INTEROP_STACK={stack}"} <= set(lines)
        assert not [line for line in lines if line.endswith("=stray")]


@pytest.mark.parametrize("stack", CHIPS)
def test_an_unknown_chip_is_refused(stack):
    variable = CHIPS[stack][0]
    done = on_stack(stack, "echo", "ran", env={variable: "voodoo2"})
    assert (done.returncode, done.stdout) == (2, "")
    assert f"knows no chip 'voodoo2'; set {variable} to" in done.stderr
