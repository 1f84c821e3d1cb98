import shlex

from support import ROOT, stored

NAVI21 = {"INTEROP_STACK": "nogpu-amd", "AMDGPU_GPU_ID": "navi21", "FAKE_VERSION": "4.6 Mesa 99.1.1-1"}


def test_the_chip_is_recorded_reproduced_and_kept_on_resuming(fake):
    fake.cases("pass")
    env = {"INTEROP_STACK": "nogpu-adreno", "FD_GPU_ID": "740", "mesa_glthread": "true"}
    fake.run(env=env)
    assert stored(fake.out)["environment"] == env
    assert shlex.split(stored(fake.out)["reproduce"])[:6] == [
        "env", "FD_GPU_ID=740", "mesa_glthread=true", "tools/stack", "nogpu-adreno", str(ROOT / "run_tests.py")]
    done = fake.run("--resume", env={**env, "FD_GPU_ID": "630"})
    assert done.returncode == 2 and "FD_GPU_ID=740" in done.stderr
    assert fake.run("--resume", env=env).returncode == 0


def test_conditions_on_variables(fake):
    name, = fake.cases("fail")
    (fake.own_checkout() / "a.csv").write_text("# when env INTEROP_STACK: nogpu-*\n# when env AMDGPU_GPU_ID: navi2?\n"
                                               f"# when env mesa_glthread:\n\n{name},Fail\n")
    changes = ({}, {"AMDGPU_GPU_ID": "navi31"}, {"INTEROP_STACK": "zink"}, {"mesa_glthread": "true"})
    assert [fake.run(env={**NAVI21, **change}).returncode for change in changes] == [0, 1, 1, 1]


def test_a_new_mesa_is_recorded_until_a_draft_names_it(fake):
    fake.cases("fail")
    shipped = fake.own_checkout()

    def unknown(*options, **change):
        done = fake.run(*options, env={**NAVI21, **change})
        return stored(fake.out)["mesa_without_expectations"], "no file in expectations/" in done.stdout

    assert unknown("--no-expectations") == ("99.1.1", False)
    assert unknown("--no-data", FD_GPU_ID="740") == ("99.1.1", True)
    fake.tool("draft-expectations", fake.out)
    drafted, = shipped.glob("nogpu-amd-99.1.1-*navi21-no-data.csv")
    assert [line for line in drafted.read_text().splitlines() if line.startswith("# when") and "file:" not in line] == [
        "# when env INTEROP_STACK: nogpu-amd", "# when gl driver: * Mesa 99.1.1-*", "# when env AMDGPU_GPU_ID: navi21",
        "# when data: not judged"]
    assert fake.run("--no-data", env=NAVI21).returncode == 0
    assert unknown() == unknown("--no-data", AMDGPU_GPU_ID="navi31") == ("", False)
    assert unknown(INTEROP_STACK="nogpu-adreno") == ("99.1.1", True)
    assert unknown(FAKE_VERSION="4.6 Mesa 99.2.0") == ("99.2.0", True)
