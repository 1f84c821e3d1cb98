"""--threaded-gl with Mesa's glthread, which llvmpipe lacks. These need root, and the Debian 13 root."""
import json
import os
import re
import subprocess
from pathlib import Path

import pytest
from expected import assert_as_expected
from support import ROOT, passed, stored, within

GLTHREAD = {"mesa_glthread": "true"}
PART = r"^(image_overwrite|image_sample)\.R8G8B8A8_UNORM/|^(buffer|lifetime|semaphore)\.gl/"


def wakeups_of_glthread(names, *options):
    """Runs the cases in one worker, and asks the kernel before it exits. tools/stack keeps its process id."""
    ours, theirs = os.pipe()
    binary = os.environ.get("INTEROP_TESTS_BINARY", "build-next/interop-tests")
    command = [ROOT / "tools/stack", "nogpu-amd", binary, "--no-data", *options, "--worker", str(theirs)]
    with open(ours) as reports, subprocess.Popen(command, stdin=subprocess.PIPE, text=True, pass_fds=[theirs],
                                                 env={**os.environ, **GLTHREAD}) as worker:
        os.close(theirs)
        reports.readline()
        for name in names:
            print(json.dumps({"case": name, "pictures": False}), file=worker.stdin, flush=True)
            assert json.loads(reports.readline())["verdict"] == "pass"
        threads = [path.read_text() for path in Path(f"/proc/{worker.pid}/task").glob("*/status")]
    return sum(int(re.search(r"^voluntary_ctxt_switches:\s*(\d+)", text, re.MULTILINE)[1])
               for text in threads if re.match(r"Name:.*:gl0\n", text))


def test_the_thread_does_the_work_only_with_the_option(built):
    names = [name for name in built if name.startswith("image_overwrite.R8G8B8A8_UNORM/optimal/gl/")]
    # Each case checks for errors more than five times, and each check hands over what is queued.
    assert wakeups_of_glthread(names, "--threaded-gl") >= 5 * len(names) > 0
    assert wakeups_of_glthread(names) < 5


@pytest.mark.parametrize("stack, options", [("next-zink", ()), ("nogpu-amd", ("--no-data",))])
def test_a_part_of_the_suite(built, tmp_path, stack, options):
    done = within(300, stack, "./run_tests.py", "--threaded-gl", *options, "-t", PART, "-x", "no_leak",
                  "--output", tmp_path, env=GLTHREAD)
    assert_as_expected(done, tmp_path)
    assert len(passed(tmp_path)) >= 150
    assert all(word in stored(tmp_path)["reproduce"] for word in ("mesa_glthread=true", "--threaded-gl"))
