import itertools

import pytest
from support import results, statuses

from runner.judging.baseline import Entry
from runner.judging.judge import Judge, UserLists
from runner.judging.rerun import Attempt, conclude
from runner.results.result import Result, Status

OUTCOMES = (Status.PASS, Status.WARN, Status.SKIP, Status.FAIL, Status.CRASH, Status.TIMEOUT)


def test_a_case_that_never_passed_is_no_flake(fake):
    table = [("fail_then_crash", "Pass", "Fail"), ("crash_then_fail", "Pass", "Crash"),
             ("fail_then_skip", "Pass", "Fail"), ("fail_then_warn", "Pass", "Fail"),
             ("hang_then_fail", "Pass", "Timeout"), ("crash_then_fail", "Fail", "Crash"),
             ("skip_then_fail", "Fail", "ExpectedFail"), ("skip_then_crash", "Fail", "Crash"),
             ("pass_then_skip", "Fail", "UnexpectedImprovement(Pass)"), ("pass_then_fail", "Fail", "Flake"),
             ("crash_then_pass", "Fail", "Flake")]
    names = fake.cases(*(row[0] for row in table))
    baseline = fake.file("b", "".join(f"{name},{row[1]}\n" for name, row in zip(names, table)))
    assert fake.run("--timeout", 3, "--baseline", baseline).returncode == 1
    assert list(statuses(fake.out).values()) == [row[2] for row in table]
    both = results(fake.out)[names[0]]
    assert both["message"].startswith(f"Fail, and Crash when run again\n{names[0]} went wrong")
    assert "\nThe second attempt: the worker was killed by SIGSEGV" in both["message"]
    assert "assertion failed" in both["output"] and both["attempts"] == ["Fail", "Crash"]


@pytest.mark.parametrize("expected", [Status.PASS, Status.FAIL, Status.CRASH, Status.TIMEOUT, Status.EXPECTED_FAIL])
def test_every_pair_of_attempts(expected):
    judge = Judge(UserLists([Entry("g.a", expected, "")]))
    for pair in itertools.product(OUTCOMES, repeat=2):
        attempts = [Attempt(outcome, Result("g.a", outcome), {}) for outcome in pair]
        for attempt in attempts:
            judge.apply(attempt.result)
        judged = [attempt.result.status for attempt in attempts]
        if judged[0].unexpected:
            status = conclude(attempts).result.status
            assert (status is Status.FLAKE) == (Status.PASS in pair and any(each.broken for each in pair)), pair
            if Status.PASS not in pair and any(each.broken for each in judged):
                assert status.broken, pair


def test_expected_fail_covers_a_crash_and_spares_the_next_case(fake):
    names = fake.cases("damage", "pass", "crash", "pass")
    baseline = fake.file("b", f"{names[0]},ExpectedFail\n{names[2]},ExpectedFail")
    assert fake.run("-j1", "--baseline", baseline).returncode == 0
    assert list(statuses(fake.out).values()) == ["ExpectedFail", "Pass"] * 2
    assert fake.logged("ran") == names


def test_a_draft_expects_either_of_a_failure_and_a_crash(fake):
    name, = fake.cases("crash_then_fail")
    fake.run()
    fake.tool("draft-expectations", fake.out, "--output", "d.csv")
    assert (fake.folder / "d.csv").read_text().endswith(f"{name},ExpectedFail\n")
