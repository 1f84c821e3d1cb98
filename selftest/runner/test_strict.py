from xml.etree import ElementTree

import pytest
from reading import failures, junit_failures, page
from support import statuses, stored

from runner.commands.compare import classify
from runner.results.result import Status


def test_flakes_are_named_and_marked_but_fine(fake):
    names = fake.cases("flaky", "fail", "warn")
    done = fake.run("--flakes", fake.file("f", "c001"))
    assert done.returncode == 0 and not failures(fake.out) and not junit_failures(fake.out)
    assert f"Flake: {names[0]} (Fail, and Pass when run again)\nKnownFlake: {names[1]} (" in done.stdout
    marks = ElementTree.parse(fake.out / "junit.xml").iterfind(".//testcase/flakyFailure")
    assert [mark.get("type") for mark in marks] == ["Flake", "KnownFlake"]


def test_strict_shows_in_every_report_and_in_a_merge(fake):
    names = fake.cases("flaky", "warn", "pass", "skip")
    merged = fake.folder / "merged"
    for done, folder in (fake.run("--strict"), fake.out), (fake.tool("merge", "--output", merged, fake.out), merged):
        assert done.returncode == 1 and "--strict makes a Warn unexpected" in done.stdout
        assert failures(folder) == [f"{names[0]},Flake", f"{names[1]},Warn"]
        assert junit_failures(folder) == ["Flake", "Warn"] and stored(folder)["strict"]
    assert "2 cases" in page(merged, "status=Unexpected")


def test_the_users_lists_accept_them(fake):
    names = fake.cases("flaky", "warn", "flaky", "warn", "flaky", "warn")
    baseline = fake.file("b", "".join(f"{names[i]},{status}\n" for i, status in
                                      ((0, "Flake"), (1, "Warn"), (4, "Warn"), (5, "Flake"))))
    fake.run("--strict", "--baseline", baseline, "--flakes", fake.file("f", "c00[23]"))
    assert list(statuses(fake.out).values()) == ["Flake", "Warn", "KnownFlake", "KnownFlake", "Flake", "Warn"]
    assert failures(fake.out) == [f"{names[4]},Flake", f"{names[5]},Warn"]


def test_max_fails_counts_them_and_resume_keeps_the_option(fake):
    fake.cases(*["warn"] * 5)
    assert fake.run("--strict", "--max-fails", 2).returncode == 1 and len(statuses(fake.out)) == 2
    assert fake.run("--resume").returncode == 1 and len(failures(fake.out)) == 5
    assert fake.run().returncode == 0
    assert fake.run("--resume", "--strict").returncode == 2


@pytest.mark.parametrize("how", ["flaky", "warn", "skip"])
def test_a_strict_comparison(fake, how):
    fake.cases(f"pass_then_{'fail' if how == 'flaky' else how}", "pass")
    fake.run("--output", "old")
    fake.run("--output", "new")
    if how == "flaky":
        path = fake.folder / "new/results.json"
        path.write_text(path.read_text().replace('"status": "Fail"', '"status": "Flake"'))
    assert [fake.tool("compare", *words).returncode for words in (
        ("old", "new"), ("--strict", "old", "new"), ("--strict", "new", "new"), ("--strict", "new", "old"))
    ] == [0, 1, 0, 0]


def test_a_failure_that_became_milder_is_no_strict_regression():
    assert classify(Status.FAIL, Status.WARN, strict=True) == "Fixes"
    assert classify(Status.FAIL, Status.FLAKE, strict=True) == "New flakes"
    assert classify(None, Status.WARN, strict=True) == "Regressions"
