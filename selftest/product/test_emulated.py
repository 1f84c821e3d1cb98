"""The suite on the emulated stack. These results test the suite, not a driver."""
import pytest
from expected import assert_no_flake
from support import BINARY, kept_output, on_stack, passed, results, stored


def test_each_rule_reports_when_it_is_broken():
    done = on_stack("emulated", BINARY.with_name("selftest") / "interop-rule-tests")
    assert done.returncode == 0, done.stdout


@pytest.mark.thorough
def test_the_whole_suite_breaks_no_rule(tmp_path):
    out, log = kept_output("emulated"), tmp_path / "broken-rules"
    done = on_stack("emulated", "./run_tests.py", "--validate", "--output", out, env={"INTEROP_EMULATED_LOG": str(log)})
    assert done.returncode == 0, done.stdout + done.stderr
    assert not log.exists(), log.read_text()
    assert_no_flake(out)
    assert stored(out)["handover"] == "semaphore"
    assert all("emulated" in (out / report).read_text() for report in ("junit.xml", "results.json", "index.html"))
    assert len(passed(out, "semaphore")) >= 60
    assert len(passed(out, "cl_memory", "cl_semaphore")) >= 150 and passed(out, "cl_semaphore")
    # The stack has no dma-bufs. The workloads that need them run in the virtual machine.
    assert {result["status"] for name, result in results(out).items() if name.startswith("workload.")
            and "/dmabuf/" not in name and "/compositor/" not in name} == {"Pass"}


def test_semaphores_skip_with_the_reason_elsewhere(tmp_path):
    done = on_stack("llvmpipe", "./run_tests.py", "-t", "^semaphore", "--output", tmp_path)
    assert done.returncode == 2
    assert all("semaphores" in result["message"] for result in results(tmp_path).values())
