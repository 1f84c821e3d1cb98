"""The build under AddressSanitizer and UBSan, and runs of a sample of its cases."""
import itertools
import os
import re
import shutil

from support import ROOT, UNITY_BUILD, on_stack, passed, run

BUILD = ROOT / "build-sanitized"
BINARY = BUILD / "interop-tests"


def build():
    for words in (("-B", BUILD, *UNITY_BUILD, "-DINTEROP_SELFTEST=ON", "-DINTEROP_SANITIZE=ON"),
                  ("--build", BUILD, "-j", len(os.sched_getaffinity(0)), "-t", "interop-tests", "interop-unit-tests")):
        done = run("cmake", *words)
        assert done.returncode == 0, done.stdout + done.stderr


def sample(per_group, *filters):
    """Spread evenly over each group. The sanitizer's own memory would look like a leak."""
    names = run("./run_tests.py", "--binary", BINARY, "--list", "-x", "no_leak|1920x1080", *filters).stdout.split()
    groups = [list(members) for _, members in itertools.groupby(names, lambda name: name.partition(".")[0])]
    return sorted({members[i * len(members) // per_group] for members in groups for i in range(per_group)})


def run_clean(stack, names, *options, env=None):
    """Runs the cases, and gives the output folder and the run. No sanitizer may have reported anything."""
    folder = ROOT / "results/sanitized" / stack  # where a guest can write too
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    # Drivers leak, and have expected crashes.
    settings = f"log_path={folder}/report:detect_leaks=0:handle_segv=0:print_stacktrace=1"
    done = on_stack(stack, "env", f"ASAN_OPTIONS={settings}", f"UBSAN_OPTIONS={settings}", "./run_tests.py",
                    "--frames", 8, "--output", folder / "out", "-t", f"^({'|'.join(map(re.escape, names))})$", *options,
                    env={"INTEROP_TESTS_BINARY": str(BINARY), **(env or {})})
    reports = "".join(path.read_text() for path in folder.glob("report.*"))
    assert not reports, reports
    return folder / "out", done


def groups_that_passed(folder):
    return {name.partition(".")[0] for name in passed(folder)}
