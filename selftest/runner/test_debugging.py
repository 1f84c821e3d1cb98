"""From a failure to its cause: which driver ran, --trace, --wrapper, --bisect and frames."""
import hashlib
import shlex

import pytest
from support import results, run, stored
from worker_reports import PASS, wrong

from runner.results.record import Frame
from runner.running.symbols import Symboliser


def test_the_drivers_are_recorded_and_no_secret_is(fake):
    fake.cases("fail")
    secrets = {"MESA_CI_TOKEN": "hush", "AMD_API_KEY": "hush", "DEPLOY": "hush", "AMD_DB_PASS": "hush",
               "FD_HOST": "me:hush@example", "VK_SERVER": "https://me:hush@example"}
    fake.run(env={"VK_DRIVER_FILES": "/my own/icd.json", "ZINK_DEBUG": "norp", **secrets})
    data = stored(fake.out)
    assert data["environment"] == {"VK_DRIVER_FILES": "/my own/icd.json", "ZINK_DEBUG": "norp"}
    assert data["libraries"] == {"/opt/libdriver.so": "ab12"}
    assert shlex.split(data["reproduce"])[:3] == ["env", "VK_DRIVER_FILES=/my own/icd.json", "ZINK_DEBUG=norp"]
    assert "`/opt/libdriver.so ab12`" in fake.tool("report", fake.out).stdout
    assert [path.name for path in fake.out.iterdir() if path.is_file() and "hush" in path.read_text()] == []


def test_only_what_the_stack_did_not_set_follows_it(fake):
    fake.cases("pass")
    digest = hashlib.sha256(b"llvmpipe").hexdigest()[:12]
    fake.run(env={"INTEROP_STACK": "llvmpipe", "INTEROP_STACK_SET": f"GALLIUM_DRIVER={digest} RUSTICL_ENABLE={digest}",
                  "GALLIUM_DRIVER": "zink", "RUSTICL_ENABLE": "llvmpipe"})
    assert stored(fake.out)["reproduce"].startswith("tools/stack llvmpipe env GALLIUM_DRIVER=zink /")


def test_a_run_neither_resumes_on_another_build_nor_merges_with_one(fake):
    fake.cases("pass")
    fake.run()
    assert "another build of libdriver.so" in fake.run("--resume", env={"FAKE_BUILD": "cd34"}).stderr
    assert "another ZINK_DEBUG" in fake.run("--resume", env={"ZINK_DEBUG": "norp"}).stderr
    fake.run("--output", "other", env={"FAKE_BUILD": "cd34"})
    assert "another build of libdriver.so" in fake.tool("merge", "--output", "m", fake.out, "other").stderr


def test_a_trace_is_saved_and_the_report_ends_it_at_the_failure(fake):
    name, = fake.scripted({"g.gl/a": wrong()})
    assert "vkCreateImage() = VK_SUCCESS\n" in fake.run("--trace").stdout
    assert "glDeleteTextures" in (fake.out / results(fake.out)[name]["trace"]).read_text()
    assert "```text\nvkCreateImage() = VK_SUCCESS\nglClear()\n```" in fake.tool("report", fake.out).stdout
    fake.run()
    assert list((fake.out / "traces").iterdir()) == []


def test_a_wrapper_starts_the_workers_and_has_the_last_word(fake):
    fake.cases("pass", "pass")
    done = fake.run("--wrapper", """sh -c 'echo "two words" >&2; cat; exec "$@"' sh""")
    assert done.returncode == 0 and "two words" in done.stderr
    assert fake.run("--wrapper", """sh -c '"$@"; exit 9' sh""").returncode == 1
    done = fake.run("--wrapper", "no-such-debugger --args")
    assert done.returncode == 2 and "no program 'no-such-debugger'" in done.stderr


@pytest.mark.parametrize("how, options, status", [
    ("pass", [], 0), ("fail", [], 1), ("crash", [], 1), ("skip", [], 125), ("pass", ["-t", "nothing"], 125),
    ("pass", ["--binary", "/nonexistent"], 125), ("pass", ["--no-such-option"], 125)])
def test_the_statuses_for_bisecting(fake, how, options, status):
    fake.cases(how)
    assert fake.run("--bisect", *options).returncode == status


def test_git_bisect_finds_the_commit_past_drivers_that_do_not_start(fake):
    def git(*words):
        return run("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", *words, cwd=fake.folder,
                   env=fake.env)

    git("init")
    for number in range(9):
        fake.scripted({"g.gl/a": wrong() if number >= 7 else PASS})
        fake.file("number", str(number))
        if number in (3, 4, 5):
            fake.file("cases.dead", "")
        else:
            (fake.folder / "cases.dead").unlink(missing_ok=True)
        git("add", "--all")
        git("commit", "-m", f"change {number}")
    git("bisect", "start", "HEAD", "HEAD~8")
    done = git("bisect", "run", *fake.command("--bisect"))
    assert "change 7" in done.stdout.partition("is the first bad commit")[2], done.stdout + done.stderr
    assert "# skip: " in git("bisect", "log").stdout


@pytest.mark.parametrize("flags, symbolisers, named", [
    ("-g", True, ("hidden", "a.cpp", 2)), ("-g0", True, ("hidden", "", 0)),
    ("-s", True, ("", "", 0)), ("-g", False, ("", "", 0))])
def test_frames_have_what_the_library_has(tmp_path, monkeypatch, flags, symbolisers, named):
    (tmp_path / "a.cpp").write_text("void shown() {}\nstatic void hidden() {}\nauto use = hidden;\n")
    for name, flag in (("whole.so", "-g"), ("a.so", flags)):
        assert run("g++", "-shared", "-fPIC", flag, "a.cpp", "-o", name, cwd=tmp_path).returncode == 0
    offset = next(line.split()[0] for line in run("nm", tmp_path / "whole.so").stdout.splitlines() if "hidden" in line)
    if not symbolisers:
        monkeypatch.setenv("PATH", "/nonexistent")
    frame, = Symboliser().name([Frame(str(tmp_path / "a.so"), f"0x{offset}")])
    assert (frame.function, frame.file.rpartition("/")[2], frame.line) == named
