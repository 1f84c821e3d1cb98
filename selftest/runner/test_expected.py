"""What the tests on real drivers let pass as a driver's race, and what not."""
import pytest
from expected import assert_as_expected, assert_no_flake_comes_back
from support import statuses


def run_with_a_baseline(fake, known, unknown=()):
    names = fake.cases(*known, *unknown)
    baseline = fake.file("b", "# a known fault\n" + "".join(f"{name},Fail\n" for name in names[:len(known)]))
    return fake.run("--baseline", baseline)


def test_an_expected_failure_may_crash_once_and_is_named(fake):
    done = run_with_a_baseline(fake, ["crash_then_fail", "fail"])
    with pytest.warns(UserWarning, match="g.c000/crash_then_fail: Crash, and Fail"):
        assert_as_expected(done, fake.out)


@pytest.mark.parametrize("known, unknown", [
    (["crash"], []), (["pass"], []), ([], ["crash_then_fail"]), (["crash_then_fail"], ["fail"]),
    (["crash_then_fail"] * 3, [])])
def test_anything_else_is_unexpected(fake, known, unknown):
    done = run_with_a_baseline(fake, known, unknown)
    with pytest.raises(AssertionError):
        assert_as_expected(done, fake.out)


def test_a_failure_that_is_tried_alone_must_pass_there(fake):
    def run_alone(*options):
        return fake.run(*options, "--output", fake.folder / "alone")

    names = fake.cases("fail_then_warn", "pass")
    with pytest.warns(UserWarning, match=names[0]):
        assert_as_expected(fake.run(), fake.out, run_alone)
    assert list(statuses(fake.folder / "alone")) == names[:1]
    fake.cases("fail", "pass")
    with pytest.raises(AssertionError):
        assert_as_expected(fake.run(), fake.out, run_alone)


def flaking(fake, name, *behaviours):
    fake.cases(*behaviours)
    for marker in fake.folder.glob("g.c*"):  # the fake binary's memory of first attempts
        marker.unlink()
    fake.run("--output", fake.folder / name)
    return fake.folder / name


def test_a_run_without_a_flake_is_not_repeated(fake):
    assert_no_flake_comes_back(flaking(fake, "first", "pass"), lambda: pytest.fail("it ran again"))


def test_a_flake_is_named_and_must_not_come_back(fake):
    first = flaking(fake, "first", "flaky", "pass")
    with pytest.warns(UserWarning, match="g.c000/flaky: Fail, and Pass"):
        assert_no_flake_comes_back(first, lambda: flaking(fake, "other", "pass", "flaky"))
        with pytest.raises(AssertionError, match="g.c000/flaky"):
            assert_no_flake_comes_back(first, lambda: flaking(fake, "same", "flaky", "pass"))


def test_many_flakes_are_no_race(fake):
    with pytest.raises(AssertionError):
        assert_no_flake_comes_back(flaking(fake, "first", *["flaky"] * 3), lambda: flaking(fake, "again", "pass"))
