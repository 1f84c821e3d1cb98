"""The suite on current Mesa. These need root, and the first run makes the Debian 13 root."""
import contextlib
import json
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import sanitizers
from support import ROOT, assert_as_expected, kept_output, statuses, stored, within

VMS = ("vm-llvmpipe", "vm-zink")
STUCK_LIMIT = 120  # seconds: long enough to boot beside other guests
# An emulated processor is too slow for more.
IN_THE_VM = ("-t", "^dmabuf|^fence|fenced", "--frames", 60, "--timeout", 200)


def run_suite(stack, *options):
    output = kept_output(stack)
    done = within(1200, stack, "./run_tests.py", "--output", output, *options)
    assert_as_expected(done, output)
    assert stored(output)["drivers"]["gl"]["name"].startswith(stack.partition("-")[2])
    return output


def passes(output, prefix):
    return sum(status == "Pass" and name.startswith(prefix) for name, status in statuses(output).items())


def test_the_project_builds_in_the_root(built):
    assert (ROOT / "build-next/interop-tests").is_file()
    assert any(name.startswith("dmabuf") for name in built)


@pytest.mark.parametrize("stack", ["next-llvmpipe", "next-zink"])
def test_the_whole_suite(built, stack):
    output = run_suite(stack)
    assert sorted(statuses(output)) == sorted(built)
    if stack == "next-llvmpipe":
        assert passes(output, "cl_host_memory.") >= 20


def test_piglit_passes_on_the_emulated_stack(root):
    """The score beside Piglit rests on this. The stack cannot follow one semaphore that serves both directions."""
    done = within(300, "next-emulated", "python3", "-c",
                  "import json, tools.benchmarks.score as score; print(json.dumps(score.piglit_results()))")
    assert done.returncode == 0, done.stderr
    theirs = json.loads(done.stdout)
    assert {result for name, result in theirs.items() if "-single-sem" not in name} == {"pass"}, theirs


def run_sanitized():
    names = sanitizers.sample(10, "-t", "^dmabuf|^fence|fenced", "-x", "slow|egl_imports/(tight|odd_pitch)")
    return sanitizers.run_clean("vm-llvmpipe", names, "--timeout", 200, env={"INTEROP_VM_TIMEOUT": "600"})


def patch_the_kernel():
    """Each write flips a static key, as booting does. QEMU races on those if it emulates several cores."""
    script = ("while :; do /bin/true; done & "
              "for i in $(seq 150); do for on in 1 0; do echo $on >/proc/sys/kernel/sched_schedstats; done; done; "
              'echo "$0"; echo complaint >&2; exit 7')
    return within(300, "vm-llvmpipe", "sh", "-ec", script, "two $words")


def get_stuck(folder):
    started = time.monotonic()
    done = within(STUCK_LIMIT + 30, "vm-llvmpipe", "sh", "-c", "echo stuck; sleep 1000",
                  env={"INTEROP_VM_TIMEOUT": str(STUCK_LIMIT), "TMPDIR": str(folder)})
    return done, time.monotonic() - started, folder


@pytest.fixture(scope="module")
def guests(built, tmp_path_factory):
    """They run side by side, since an emulated guest has one core."""
    sanitizers.build()
    jobs = {"stuck": (get_stuck, tmp_path_factory.mktemp("stuck")),
            **{stack: (run_suite, stack, *IN_THE_VM) for stack in VMS},
            "sanitized": (run_sanitized,), "patched": (patch_the_kernel,)}
    with ThreadPoolExecutor(3) as pool:
        return {name: pool.submit(*job) for name, job in jobs.items()}


@pytest.mark.parametrize("stack", VMS)
def test_dma_bufs_and_fences_in_the_vm(guests, stack):
    output = guests[stack].result()
    assert passes(output, "dmabuf") >= 60
    assert passes(output, "fence") >= 10
    assert stored(output)["device_files"] == ["/dev/udmabuf"]


def test_a_sample_of_them_under_the_sanitizers(guests):
    output, done = guests["sanitized"].result()
    assert_as_expected(done, output)
    assert sanitizers.groups_that_passed(output) == {"dmabuf", "fence", "workload"}


def test_the_vm_survives_patches_and_hands_back_status_and_output(guests):
    done = guests["patched"].result()
    assert (done.returncode, done.stdout, done.stderr) == (7, "two $words\n", "complaint\n")


def command_lines():
    for path in Path("/proc").glob("[0-9]*/cmdline"):
        with contextlib.suppress(OSError):  # it has just ended
            yield path.read_bytes()


def test_a_stuck_guest_is_stopped(guests):
    done, seconds, folder = guests["stuck"].result()
    assert (done.returncode, done.stdout) == (2, "stuck\n"), done.stderr
    assert f"the guest was stopped after {STUCK_LIMIT} s" in done.stderr
    assert seconds >= STUCK_LIMIT
    # QEMU's command line names its folder in TMPDIR.
    assert not [line for line in command_lines() if f"path={folder}/".encode() in line]
    assert not list(folder.iterdir())


def test_the_guest_ends_with_tools_stack(root, tmp_path):
    done = within(5, "vm-llvmpipe", "sleep", 1000, env={"INTEROP_VM_TIMEOUT": "30", "TMPDIR": str(tmp_path)},
                  timeout=15)
    assert done.returncode == 124
    assert not [line for line in command_lines() if f"path={tmp_path}/".encode() in line]
    assert not list(tmp_path.iterdir())
