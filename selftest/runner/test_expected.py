"""The tests on real drivers allow nothing for luck, and name the case."""
import pytest
from expected import assert_as_expected, assert_no_flake


@pytest.mark.parametrize("how", ["crash_then_fail", "crash", "pass"])
def test_an_expected_failure_must_fail_as_expected(fake, how):
    _, name = names = fake.cases("fail", how)
    done = fake.run("--baseline", fake.file("b", "".join(f"{each},Fail\n" for each in names)))
    with pytest.raises(AssertionError, match=name):
        assert_as_expected(done, fake.out)


def test_a_flake_is_named(fake):
    fake.cases("flaky", "pass")
    assert_as_expected(fake.run(), fake.out)
    with pytest.raises(AssertionError, match="g.c000/flaky: Fail, and Pass"):
        assert_no_flake(fake.out)
