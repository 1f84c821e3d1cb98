import pytest
from support import results


@pytest.mark.parametrize("how, first", [("stepcrash", "the worker was killed by SIGSEGV"),
                                        ("stephang", "no result within 2 s")])
def test_a_dead_case_tells_its_steps_and_its_place(fake, how, first):
    _, name = fake.cases("steppass", how)
    fake.run("-j1", "--timeout", 2)
    result = results(fake.out)[name]
    assert result["message"].splitlines() == [
        first, f"Steps: {how} begins; handover", "Library: libdriver.so, which called libc.so.6", "Backtrace:",
        "  /lib/libc.so.6(abort+0x12)", "  /my (own)/libdriver.so(+0x34)", "  [0x7f03]"]
    assert result["output"] == "driver: about to die"
