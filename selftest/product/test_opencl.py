"""OpenCL on real drivers, and its absence."""
from support import on_stack, passed, results, stored


def test_host_memory_is_shared_with_a_real_driver(tmp_path):
    done = on_stack("llvmpipe", "./run_tests.py", "--api", "cl", "--validate", "--output", tmp_path)
    assert done.returncode == 0, done.stdout
    assert len(passed(tmp_path, "cl_host_memory")) >= 20
    assert "PoCL" in stored(tmp_path)["drivers"]["cl"]["driver"]


def test_without_a_driver_each_case_skips_with_the_reason(tmp_path):
    (tmp_path / "vendors").mkdir()
    done = on_stack("llvmpipe", "./run_tests.py", "--api", "cl", "--output", tmp_path / "out",
                    env={"OCL_ICD_VENDORS": str(tmp_path / "vendors")})
    assert done.returncode == 2
    assert {(each["status"], "no OpenCL" in each["message"]) for each in results(tmp_path / "out").values()} == {
        ("Skip", True)}
