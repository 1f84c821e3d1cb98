"""What the Python tests share."""
import json
import os
import shutil
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BINARY = ROOT / "build/interop-tests"
# CMake's options for one unit of many files, since Vulkan-Hpp takes most of a build's time.
UNITY_BUILD = ("-G", "Ninja", "-DCMAKE_UNITY_BUILD=ON", "-DCMAKE_UNITY_BUILD_BATCH_SIZE=20")
# Four in five of the fixed sequences, and the twins' pairs of states, which the stacks in the root leave to those on
# the host.
PAIRS_OF_STATES = r"^twin\..*/gl_\w+/\w+/\w+/\w+$"
MOST_SEQUENCES = rf"^history\..*/0[1-4]\d$|{PAIRS_OF_STATES}"


def run(*command, env=None, **options):
    return subprocess.run([str(word) for word in command], capture_output=True, text=True, errors="replace",
                          env={**os.environ, **(env or {})}, **{"cwd": ROOT, "timeout": 1500, **options})


def on_stack(stack, *command, **options):
    return run(ROOT / "tools/stack", stack, *command, **options)


def within(seconds, stack, *command, **options):
    """SIGTERM lets tools/stack stop its guest, which subprocess's SIGKILL would leave running."""
    return run("timeout", "--kill-after=15", seconds, ROOT / "tools/stack", stack, *command, **options)


def kept_output(name):
    """A fresh output folder that tools/never-executed counts, and that a guest can write too."""
    folder = ROOT / "results/stacks" / name
    shutil.rmtree(folder, ignore_errors=True)
    return folder


def statuses(folder):
    return {name: status for name, status, _ in
            (line.split(",") for line in (folder / "results.csv").read_text().splitlines())}


def stored(folder):
    return json.loads((folder / "results.json").read_text())


def results(folder):
    return {result["name"]: result for result in stored(folder)["results"]}


def passed(folder, *groups):
    return [name for name, status in statuses(folder).items()
            if status == "Pass" and (not groups or name.partition(".")[0] in groups)]


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def chromium(profile, *arguments):
    return run("chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
               "--disable-background-networking", "--disable-component-update", f"--user-data-dir={profile}",
               *(["--no-sandbox"] if os.geteuid() == 0 else []), *arguments)
