"""The suite on current Mesa. These need root, and the first run makes the Debian 13 root."""
import contextlib
import csv
import json
import re
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import sanitizers
from expected import assert_as_expected
from support import MOST_SEQUENCES, ROOT, kept_output, run, statuses, stored, within

VMS = ("vm-llvmpipe", "vm-zink")
STUCK_LIMIT = 120  # seconds: long enough to boot beside other guests
# An emulated processor is too slow for more.
TOO_SLOW = ("/large/", "ycbcr/(?!bt709_narrow)", "^dmabuf.G10X6.*/(ycbcr|yuv)/", "P010/.*/(hints|siting)/",
            "^dmabuf.(?!R8G8B8A8_).*/store/", "packed_video",
            "^fence.gl/.*/(slow/|to_gl)", "^fence.*/opaque/(client_wait|semaphore)/")
SCRIPTS = (r"^egl_image\..*/gles/\w+/(gl_exchange|gl_orphan|gl_destroy|gl_draw/|vk_swap)"
           r"|^race\.gles/(server_wait|in_dmabuf)/texture/gl_(fetch|draw)/.*/first_of_two")
IN_THE_VM = ("-t", f"^dmabuf|^fence|fenced|compositor|{SCRIPTS}", "-x", "|".join(TOO_SLOW), "--frames", 60,
             "--timeout", 200)
# The slowest of the rest run in one guest each.
IN_THE_OTHER = {"vm-llvmpipe": "^fence.gles/dmabuf/(server_wait|client_wait)/slow/",
                "vm-zink": "^fence.gles/dmabuf/(semaphore|in_dmabuf|implicit)/slow/"
                           "|^dmabuf.(?!R8G8B8A8_).*/egl_imports/|^dmabuf.gles/no_leak"}
with (ROOT / "selftest/dma_buf_faults/faults.csv").open() as listing:
    DMA_BUF_FAULTS = {row["name"]: row for row in csv.DictReader(listing)}


def run_suite(stack, *options):
    output = kept_output(stack)
    # Zink's tracking of render passes and its thread for submissions have races that can strike any case
    # (docs/driver-faults.md).
    steady = ("env", "ZINK_DEBUG=norp,flushsync") if stack == "next-zink" else ()
    assert_as_expected(within(1400, stack, *steady, "./run_tests.py", "--output", output, *options), output)
    assert stored(output)["drivers"]["gl"]["name"].startswith(stack.partition("-")[2])
    return output


def passes(output, prefix):
    return sum(status == "Pass" and name.startswith(prefix) for name, status in statuses(output).items())


def test_the_project_builds_in_the_root(built):
    assert (ROOT / "build-next/interop-tests").is_file()
    assert any(name.startswith("dmabuf") for name in built)


@pytest.mark.parametrize("stack", ["next-llvmpipe", "next-zink"])
def test_nearly_the_whole_suite(built, stack):
    left_out = f"{MOST_SEQUENCES}|1920x1080"  # the same drivers run these on the host
    output = run_suite(stack, "-x", left_out)
    assert sorted(statuses(output)) == sorted(name for name in built if not re.search(left_out, name))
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
    names = sanitizers.sample(10, "-t", "^dmabuf|^fence|fenced", "-x",
                              "slow|egl_imports/(tight|odd_pitch)|/large/|/store/gl|each_modifier/[1-9]")
    return sanitizers.run_clean("vm-llvmpipe", names, "--timeout", 200, env={"INTEROP_VM_TIMEOUT": "1400"})


def build_dma_buf_faults():
    for command in (["tools/build-emulated"], ["cmake", "--build", "build", "-t", "interop-dma-buf-faults"]):
        done = run(*command)
        assert done.returncode == 0, done.stdout + done.stderr


def plant_dma_buf_faults():
    """Gives, by fault, its case's reports with it and without it."""
    done = within(1400, "vm-llvmpipe", "selftest/dma_buf_faults/run", "build-next/interop-tests",
                  ROOT / "build/selftest/dma_buf_faults/egl_vendor.json")
    assert done.returncode == 0, done.stderr
    return {found["name"]: found for found in map(json.loads, done.stdout.splitlines())}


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
    build_dma_buf_faults()
    jobs = {"stuck": (get_stuck, tmp_path_factory.mktemp("stuck")),
            **{stack: (run_suite, stack, *IN_THE_VM, "-x", IN_THE_OTHER[stack]) for stack in VMS},
            "planted": (plant_dma_buf_faults,), "sanitized": (run_sanitized,), "patched": (patch_the_kernel,)}
    with ThreadPoolExecutor(3) as pool:
        return {name: pool.submit(*job) for name, job in jobs.items()}


@pytest.mark.parametrize("stack", VMS)
def test_dma_bufs_and_fences_in_the_vm(guests, stack):
    output = guests[stack].result()
    assert passes(output, "dmabuf") >= 60
    assert passes(output, "fence") >= 10 and passes(output, "egl_image") >= 20 and passes(output, "race") >= 2
    passing = [name for name, status in statuses(output).items() if status == "Pass"]
    for words, least in {"/yuv/sample": 15, "/padded/": 9, "/heap/": 1, "/udmabuf/": 1, "/in_dmabuf/": 2,
                         "/implicit/": int(stack == "vm-llvmpipe"), "/pending/held/": 1, "/compositor/": 1,
                         "/gbm/": int(stack == "vm-llvmpipe")}.items():
        assert sum(words in name for name in passing) >= least, words
    assert stored(output)["device_files"] == ["/dev/udmabuf"]


@pytest.mark.parametrize("name", DMA_BUF_FAULTS)
def test_a_planted_fault_of_dma_bufs_changes_a_case_that_passes(guests, name):
    found, fault = guests["planted"].result()[name], DMA_BUF_FAULTS[name]
    assert found["without"]["verdict"] == "pass", found
    assert found["with"]["verdict"] == fault["verdict"] and fault["words"] in found["with"]["message"], found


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
