import io
import os
import signal
from collections import Counter

import junitparser
import pytest
from support import is_running, results, statuses, stored, wait_until

from runner.running.progress import Progress
from runner.results.result import Status


def test_workers_live_long(fake):
    names = fake.cases(*["pass"] * 40, "skip", "warn")
    assert fake.run().returncode == 0
    assert list(statuses(fake.out).values()) == ["Pass"] * 40 + ["Skip", "Warn"]
    assert sorted(fake.logged("ran")) == names
    assert len(fake.logged("pid")) == 2


def test_a_case_is_not_charged_with_its_controls_end(fake):
    names = fake.cases("control", "spent", "pass")
    assert fake.run("-j1").returncode == 1
    assert list(statuses(fake.out).values()) == ["Fail", "Fail", "Pass"]
    assert "wrong data\nControl: no answer, since the worker was killed" in results(fake.out)[names[0]]["message"]
    assert len(fake.logged("pid")) == 5


def test_validation_gets_a_fresh_worker_now_and_then(fake):
    fake.cases(*["pass", "skip"] * 1001)
    assert fake.run("-j1").returncode == 0 and len(fake.logged("pid")) == 1
    assert fake.run("-j1", "--validate").returncode == 0 and len(fake.logged("pid")) == 1 + 2


def test_a_disaster_costs_only_its_case(fake):
    names = fake.cases("pass", "crash", "pass", "hang", "pass", "lost", "pass", "flood", "orphan", "pass")
    assert fake.run("--timeout", 3).returncode == 1
    assert list(statuses(fake.out).values()) == [
        "Pass", "Crash", "Pass", "Timeout", "Pass", "Crash", "Pass", "Fail", "Crash", "Pass"]
    found = results(fake.out)
    assert "SIGSEGV" in found[names[1]]["message"]
    assert found[names[1]]["output"] == r"driver: assertion failed \xff\xfe"
    assert "left out" in found[names[7]]["output"] and len(found[names[7]]["output"]) < 20_000
    assert not any(map(is_running, fake.logged("pid")))


def test_an_unexpected_result_is_run_once_more_and_a_flake_ten_times(fake):
    names = fake.cases("fail", "flaky", "crashonce", "pass")
    fake.run()
    assert list(statuses(fake.out).values()) == ["Fail", "Flake", "Flake", "Pass"]
    assert [fake.logged("ran").count(name) for name in names] == [2, 12, 12, 1]


def test_drivers_that_never_start_again(fake):
    fake.cases("pass", "poison", "pass")
    assert fake.run("-j", 1).returncode == 1
    assert list(statuses(fake.out).values()) == ["Pass", "Crash", "Missing"]
    before = (fake.out / "junit.xml").read_text()
    done = fake.run()
    assert (done.returncode, done.stderr) == (2, "error: no Vulkan device matches an EGL device\n")
    assert (fake.out / "junit.xml").read_text() == before


def test_only_skips_is_not_green(fake):
    fake.cases("skip", "skip")
    assert fake.run().returncode == 2


def test_max_fails(fake):
    fake.cases(*["fail"] * 30)
    assert fake.run("--max-fails", 3).returncode == 1
    assert len(statuses(fake.out)) == 3 and not stored(fake.out)["complete"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_valid_reports_and_no_worker(fake, number):
    fake.cases("pass", "pass", "hang", "pass")
    process = fake.start("-j", 1)
    wait_until(lambda: fake.logged("hanging"))
    process.send_signal(number)
    assert process.wait(30) == 1
    assert list(statuses(fake.out).values()) == ["Pass", "Pass"]
    assert stored(fake.out)["incomplete"] == f"interrupted by {number.name}"
    assert junitparser.JUnitXml.fromfile(str(fake.out / "junit.xml")).errors == 1
    assert not any(map(is_running, fake.logged("pid")))


def test_resume_after_sigkill(fake):
    names = fake.cases("pass", "fail", "hangonce", "fail", "pass")
    baseline = fake.file("b.csv", f"{names[1]},Fail\n{names[3]},Fail\n")
    process = fake.start("-j", 1, "-x", "c004", "--baseline", baseline)
    wait_until(lambda: fake.logged("hanging"))
    process.kill()
    process.wait()
    os.kill(int(fake.logged("pid")[0]), signal.SIGKILL)
    baseline.unlink()
    with open(fake.out / "journal.jsonl", "a") as journal:
        journal.write('{"name": "g.c002/hang')
    assert "other drivers" in fake.run("--resume", env={"FAKE_DRIVER": "new"}).stderr
    assert "keeps the options" in fake.run("--resume", "-x", "other").stderr
    assert fake.run("--resume").returncode == 0
    assert list(statuses(fake.out).values()) == ["Pass", "ExpectedFail", "Pass", "ExpectedFail"]
    assert fake.logged("ran").count(names[0]) == 1 and stored(fake.out)["complete"]


def test_files_of_others_stay(fake):
    (fake.out / "pictures").mkdir(parents=True)
    theirs = {"notes.txt": "a", "pictures/mine.png": "b", "index.html": "c"}
    for name, text in theirs.items():
        (fake.out / name).write_text(text)
    fake.cases("fail")
    fake.run()
    assert len(list((fake.out / "pictures").iterdir())) == 4
    fake.cases("pass")
    fake.run()
    assert [path.name for path in (fake.out / "pictures").iterdir()] == ["mine.png"]
    assert [(fake.out / name).read_text() for name in ("notes.txt", "index.html.1.bak")] == ["a", "c"]


def test_two_runs_cannot_share_a_folder(fake):
    fake.cases("hang")
    process = fake.start()
    wait_until(lambda: fake.logged("hanging"))
    second = fake.run()
    process.terminate()
    process.wait(30)
    assert second.returncode == 2 and "another run" in second.stderr


class Terminal(io.StringIO):
    def isatty(self):
        return True


def shown(stream, seconds):
    counts, clock = Counter(), iter([0, seconds])
    progress = Progress(stream, 40, counts, lambda: next(clock))
    counts[Status.PASS] = 10
    progress.tick()
    return stream.getvalue()


def test_progress(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    assert shown(io.StringIO(), 1) == ""
    assert shown(io.StringIO(), 30) == "10/40, 1:30 left: 10 Pass\n"
    assert "\x1b[32m" in shown(Terminal(), 1)
    monkeypatch.setenv("NO_COLOR", "1")
    assert shown(Terminal(), 1) == "\r[#####---------------] 10/40, 0:03 left: 10 Pass"


def test_opencl_cases_get_workers_of_their_own(fake):
    names = fake.named("a.gl/pass", "b.cl/pass", "c.gl/pass")
    fake.run("-j1")
    log = [line for line in (fake.folder / "cases.log").read_text().split() if line in ("pid", *names)]
    assert log == ["pid", "a.gl/pass", "c.gl/pass", "pid", "b.cl/pass"]
