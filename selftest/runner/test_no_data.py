import pytest
from support import statuses, stored


def test_such_a_run_mixes_with_no_ordinary_one(fake):
    fake.cases("pass", "pass")
    fake.run("--shard", "1/2", "--output", "plain")
    fake.run("--shard", "2/2", "--output", "blind", "--no-data")
    for done in (fake.tool("merge", "plain", "blind"), fake.tool("compare", "blind", "plain"),
                 fake.run("--resume", "--output", "plain", "--no-data"),
                 fake.run("--no-new-skips", "plain", "--no-data"), fake.run("--no-new-skips", "blind/results.csv")):
        assert done.returncode == 2 and "does not (--no-data)" in done.stderr
    assert fake.run("--no-new-skips", "blind", "--no-data").returncode == 0
    assert fake.run("--resume", "--output", "blind").returncode == 0
    assert stored(fake.folder / "blind")["no_data"] and "--no-data" in stored(fake.folder / "blind")["reproduce"]


@pytest.mark.parametrize("shipped", [True, False])
@pytest.mark.parametrize("condition, passing", [
    ("", "Pass"), ("# when data: not judged", "UnexpectedImprovement(Pass)")])
def test_only_a_file_for_such_runs_sees_an_improvement(fake, shipped, condition, passing):
    names = fake.cases("crash", "fail", "pass")
    path = (fake.own_checkout() if shipped else fake.folder) / "known.csv"
    path.write_text(f"# when gl name: fake\n{condition}\n\n" + "".join(f"{name},Fail\n" for name in names))
    fake.run("--no-data", "-j1", "--max-fails", 1, *([] if shipped else ["--baseline", path]))
    fake.run("--resume")
    assert list(statuses(fake.out).values()) == ["Crash", "ExpectedFail", passing]


def test_the_condition_chooses_a_file(fake):
    fake.cases("fail")
    shipped = fake.own_checkout()
    fake.run("--no-data")
    fake.tool("draft-expectations", fake.out)
    (shipped / "plain.csv").write_text("# when data: judged\n")
    assert fake.run("--no-data").returncode == 0
    assert stored(fake.out)["expectations"] == ["expectations/fake-1.0-no-data.csv"]
    assert fake.run().returncode == 1 and stored(fake.out)["expectations"] == ["expectations/plain.csv"]
    (shipped / "plain.csv").write_text("# when data: ignored\n")
    assert "plain.csv:1: expected" in fake.run().stderr
