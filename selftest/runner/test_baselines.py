import pytest
from support import results, statuses

from runner.judging.baseline import Entry, load_baseline
from runner.base.errors import CannotRun
from runner.judging.judge import Judge, UserLists
from runner.choosing.pattern_list import load_patterns
from runner.results.result import Result, Status
from runner.base.user_files import LARGEST_FILE


def test_statuses(fake):
    table = [("fail", "Fail", "ExpectedFail"), ("crash", "Crash", "ExpectedFail"), ("crash", "Fail", "Crash"),
             ("pass", "Fail", "UnexpectedImprovement(Pass)"), ("skip", "Crash", "UnexpectedImprovement(Skip)"),
             ("fail", "Pass", "Fail"), ("fail", "Skip", "KnownFlake"), ("crash", "Fail", "Skip")]
    names = fake.cases(*(row[0] for row in table))
    baseline = "# the cause\n" + "".join(f"{name},{row[1]},0.5\n" for name, row in zip(names, table))
    fake.run("--baseline", fake.file("b", baseline), "--flakes", fake.file("f", "c006"),
             "--skips", fake.file("s", "# why\n07/cr"))
    assert list(statuses(fake.out).values()) == [row[2] for row in table]
    assert results(fake.out)[names[0]]["cause"] == "the cause"
    assert names[7] not in fake.logged("ran")
    assert (fake.out / "failures.csv").read_text().split() == [f"{names[i]},{table[i][2]}" for i in (2, 3, 4, 5)]


@pytest.mark.parametrize("report", ["failures.csv", "results.csv"])
def test_a_report_is_the_next_baseline(fake, report):
    names = fake.cases("fail", "crash", "pass", "skip")
    assert fake.run("--baseline", fake.file("b", f"{names[2]},Fail")).returncode == 1
    assert fake.run("--baseline", fake.out / report).returncode == 0
    assert list(statuses(fake.out).values()) == ["ExpectedFail", "ExpectedFail", "Pass", "Skip"]


def test_shipped_patterns_yield_to_later_entries_and_to_the_user():
    shipped = [Entry("g.*/x", Status.FAIL, ""), Entry("g.b/*", Status.PASS, "")]
    judge = Judge(UserLists([Entry("g.c/x", Status.PASS, "")]), shipped)

    def judged(name, status):
        result = Result(name, status)
        judge.apply(result)
        return result.status

    assert [judged(f"g.{part}/x", Status.FAIL) for part in "abc"] == [Status.EXPECTED_FAIL, Status.FAIL, Status.FAIL]
    assert (judged("g.a/x", Status.SKIP), judged("g.a/x", Status.PASS)) == (Status.SKIP, Status.NOW_PASSES)


def saved(tmp_path, data):
    path = tmp_path / "list.csv"
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    return path


CLEAN = "g.a/x,Fail\ng.b/y,Crash\n"


@pytest.mark.parametrize("data", [
    CLEAN, *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32")),
    CLEAN.replace("\n", "\r\n"), CLEAN.replace("\n", "\r"), CLEAN.replace(",", "\t"),
    "g.a/x;FAIL;0,5\ng.b/y;crash;1,5", '"g.a/x", "Fail"\n\n,,\n g.b/y , Crash ',
    "Known failures of 1.2, draft\n\nStatus,Notes,Test Name\nFail,\"see a.b, Pass\",g.a/x\nCrash,,g.b/y",
    "0.5,Fail,g.a/x\n1.5,Crash,g.b/y", b"# caf\xe9\n" + CLEAN.encode(),
    "g.a/x,UnexpectedImprovement(Fail),0.5\ng.b/y,UnexpectedImprovement(Crash)",
])
def test_a_baseline_as_people_save_it(tmp_path, data):
    assert [(entry.name, entry.status) for entry in load_baseline(saved(tmp_path, data))] == [
        ("g.a/x", Status.FAIL), ("g.b/y", Status.CRASH)]


@pytest.mark.parametrize("data", [
    "^g\\.a{1,2}\n/(x|y)$\n", "^g\\.a{1,2}\r\n\r\n /(x|y)$ \r\n".encode("utf-16"), '"^g\\.a{1,2}",\n"/(x|y)$",',
    "Our skips\nWhy;Pattern\nslow;^g\\.a{1,2}\n;/(x|y)$", "^g\\.a{1,2}\tslow\n\t\n/(x|y)$\thangs",
])
def test_a_skip_list_as_people_save_it(tmp_path, data):
    assert load_patterns(saved(tmp_path, data)) == ["^g\\.a{1,2}", "/(x|y)$"]


@pytest.mark.parametrize("load, data, message", [
    (load_baseline, CLEAN + "\ng.a/x,Crash", ":4: g.a/x already stands on line 1"),
    (load_baseline, "g.a/x,Fial\n" + CLEAN, ":1: unknown status 'Fial'"),
    (load_baseline, CLEAN + "g.c/z", ":3: expected 'name,Status'"),
    (load_baseline, "g.a/x,Fail,Pass", ":1: the row has several statuses"),
    (load_baseline, "something else entirely", ":1: expected 'name,Status'"),
    (load_baseline, b"PK\x03\x04\x00\x00", ":1: this is not a text file"),
    (load_patterns, "fine\n\n(open", ":3: '(open' is no regular expression"),
    (load_patterns, "[[:alpha:]]", ":1: '[[:alpha:]]' is no regular expression"),
])
def test_mistakes_name_file_line_and_cause(tmp_path, load, data, message):
    with pytest.raises(CannotRun) as caught:
        load(saved(tmp_path, data))
    assert str(caught.value).startswith(f"{tmp_path}/list.csv{message}")


def test_the_size_limit(fake):
    fake.cases("pass")
    with open(fake.folder / "huge", "wb") as file:
        file.truncate(LARGEST_FILE + 1)
    done = fake.run("--baseline", "huge")
    assert done.returncode == 2 and "larger than the limit of 32 MiB" in done.stderr
