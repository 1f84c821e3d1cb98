"""--wrapper with real tools, on a real crash of llvmpipe."""
import os
import pty
import subprocess

from support import ROOT, on_stack, statuses

CRASHES = "lifetime.gl/bind/buffer/memory_object_first"
PASSES = "api.gl/uuid/stable"


def under(wrapper, case, folder):
    return on_stack("llvmpipe", "./run_tests.py", "--wrapper", wrapper, "-t", f"^{case}$", "--output", folder)


def test_gdb_shows_the_crash(tmp_path):
    done = under("gdb -batch -ex run -ex bt --args", CRASHES, tmp_path)
    assert "received signal SIGSEGV" in done.stderr and "copy_range" in done.stderr
    assert under("gdb -batch -ex run --args", PASSES, tmp_path).returncode == 0


def test_gdb_takes_its_commands_from_the_terminal(tmp_path):
    ours, theirs = pty.openpty()
    os.write(ours, b"run\nprint 6 * 7\nquit\n")
    done = subprocess.run(["tools/stack", "llvmpipe", "./run_tests.py", "--wrapper", "gdb -q -nx --args", "-t", PASSES,
                           "--output", tmp_path], stdin=theirs, capture_output=True, text=True, cwd=ROOT, timeout=600)
    os.close(theirs)
    os.close(ours)
    assert "$1 = 42" in done.stdout and statuses(tmp_path) == {PASSES: "Pass"}, done.stdout + done.stderr


def test_valgrind_names_the_bad_access(tmp_path):
    done = under("valgrind -q", CRASHES, tmp_path)
    assert "Invalid read of size" in done.stderr and "copy_range" in done.stderr
