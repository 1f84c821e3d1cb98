import pytest
from support import results

ASSERTION = "../src/a.c:12: clear: Assertion `layer < 2' failed."


@pytest.mark.parametrize("how, first", [("stepcrash", ["the worker was killed by SIGSEGV", f"Assertion: {ASSERTION}"]),
                                        ("stephang", ["no result within 2 s"])])
def test_a_dead_case_tells_its_steps_and_its_place(fake, how, first):
    _, name = fake.cases("steppass", how)
    fake.run("-j1", "--timeout", 2)
    result = results(fake.out)[name]
    assert result["message"].splitlines() == [
        *first, f"Steps: {how} begins; handover", "During: gl.blit", "Library: libdriver.so, which called libc.so.6",
        "Backtrace:", "  /lib/libc.so.6(+0x12) abort", "  /my (own)/libdriver.so(+0x34)", "  [0x7f03]"]
    assert result["output"] == f"interop-tests: {ASSERTION}"
    record = result["record"]
    assert (record["object"], record["steps_taken"]) == ({"type": "image"}, 2)
    assert record["frames"][1] == {"library": "/my (own)/libdriver.so", "offset": "0x34"}


def test_an_assertion_is_in_the_terminal_the_finding_and_the_report(fake):
    fake.cases("stepcrash")
    before, _, finding = fake.run().stdout.partition("1 finding in")
    assert ASSERTION in before and "Assertion `layer < 2' fails" in finding
    assert ASSERTION in fake.tool("report", fake.out).stdout.partition("### Symptom")[2].partition("simplest case")[0]
