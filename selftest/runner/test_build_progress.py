import io
import os

from runner.base.build_progress import BuildProgress


class Terminal(io.StringIO):
    def isatty(self):
        return True


def shown(stream, lines):
    progress = BuildProgress(stream)
    for line in lines:
        progress.read(line.encode())
    progress.clear()
    return stream.getvalue()


def test_a_log_gets_a_few_lines():
    due = "".join(f"Building: {percent}%\n" for percent in (20, 40, 60, 80, 100))
    assert shown(io.StringIO(), (f"[{i}/200] Building CXX object" for i in range(1, 201))) == due
    assert shown(io.StringIO(), (f"[{i:3}%] Building CXX object" for i in range(101))) == due


def test_a_terminal_gets_a_bar_that_is_then_erased(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    _, bar, blank, _ = shown(Terminal(), ["[5/10] Building"]).split("\r")
    assert (bar, blank) == ("[##########----------] Building: 50%", " " * len(bar))


def test_a_build_with_nothing_to_do_is_silent():
    lines = ["[0/2] Re-checking globbed directories...", "[1/2] Re-running CMake...", "[100%] Built target x"]
    assert shown(io.StringIO(), lines) == ""


def test_the_runner_shows_it_and_all_the_output_of_a_failure(fake):
    fake.own_checkout()
    fake.file("cmake", "#!/bin/sh\necho '[5/10] Building'; echo 'no such header'; exit 1").chmod(0o755)
    fake.env["PATH"] = f"{fake.folder}:{os.environ['PATH']}"
    done = fake.tool("--list")
    assert done.returncode == 2 and done.stderr.startswith("Building: 50%\n[5/10] Building\nno such header\n")
