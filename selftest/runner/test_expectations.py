import json

import pytest
from support import statuses, stored

from runner.judging.baseline import load_baseline
from runner.judging.expectations import applicable

LLVMPIPE = "llvmpipe (LLVM 19.1.7, 256 bits)"
ZINK = f"zink Vulkan 1.4({LLVMPIPE} (MESA_LLVMPIPE))"


def test_a_file_condition_holds_while_the_path_exists(tmp_path):
    device = tmp_path / "a device"
    (tmp_path / "a-kernel.csv").write_text(f"# when gl name: soft*\n# when file: {device} \n\ng.a/x,Pass\n")
    (tmp_path / "b-any.csv").write_text("# when gl name: soft*\n\ng.a/x,Fail\n")

    def applied(name):
        return [file.path.name for file in applicable(tmp_path, {"gl": {"name": name}})]

    assert applied("softpipe") == ["b-any.csv"]
    device.touch()
    assert applied("softpipe") == ["b-any.csv", "a-kernel.csv"]
    assert applied("hardware") == []


def mesa(version, name=LLVMPIPE):
    return {"FAKE_DRIVER": name, "FAKE_VERSION": f"4.6 (Core Profile) Mesa {version}"}


def draft(fake, *words):
    return fake.tool("draft-expectations", fake.out, *words)


def rewrite(fake, change):
    data = stored(fake.out)
    change(data)
    (fake.out / "results.json").write_text(json.dumps(data))


@pytest.mark.parametrize("env, options, noted", [
    (mesa("99.1.1"), [], "llvmpipe"), (mesa("99.1.1-2~bpo", ZINK), [], "zink"),
    (mesa("99.1.1"), ["--no-expectations"], None), (mesa("22.3.6"), [], None),
    (mesa("99.1.1", "zink Vulkan 1.4(AMD Radeon (RADV))"), [], None),
    (mesa("99.1.1", f"emulated {LLVMPIPE}"), [], None),
])
def test_a_mesa_without_a_file_is_noted_once(fake, env, options, noted):
    fake.cases("pass", "pass")
    done = fake.run(*options, env=env)
    assert done.returncode == 0
    assert done.stdout.count(f"./run_tests.py draft-expectations {fake.out}\n") == bool(noted)
    assert (f"is for {noted} of Mesa 99.1.1," in done.stdout) == bool(noted)


def test_a_draft_makes_the_next_run_pass(fake):
    shipped = fake.own_checkout()
    fake.cases("fail", "crash", "pass", "skip", "hostile")
    assert fake.run(env=mesa("99.1.1-1")).returncode == 1
    rewrite(fake, lambda data: data.pop("device_files"))
    assert draft(fake).returncode == 0
    assert [path.name for path in shipped.iterdir()] == ["llvmpipe-99.1.1.csv"]
    done = fake.run(env=mesa("99.1.1-2"))
    assert done.returncode == 0 and "draft-expectations" not in done.stdout
    assert list(statuses(fake.out).values()) == ["ExpectedFail", "ExpectedFail", "Pass", "Skip", "ExpectedFail"]
    assert [fake.run(env=other).returncode for other in (mesa("99.1.10-1"), mesa("99.1.1-1", ZINK))] == [1, 1]


def test_a_draft_has_a_group_for_each_finding(fake):
    names = fake.named("g.a/fail", "g.b/fail", "g.c/fail", "g.d/crash", "g.e/flaky")
    fake.run(env=mesa("99.1.1", ZINK))
    messages = ["GL_R8 (R8_UNORM optimal 2D 67x37) at 0 raised GL_OUT_OF_MEMORY\nthis",
                "GL_R8 (R8_UNORM optimal 2D 67x37) at 0 raised GL_INVALID_VALUE",
                "GL_RG16F (R16G16_SFLOAT linear 2D 1x1) at 64 raised GL_OUT_OF_MEMORY\nthat", "when file: /none"]

    def change(data):
        data["device_files"] = ["/dev/udmabuf"]
        for result, message in zip(data["results"], messages):
            result["message"] = message
            result.pop("record", None)  # as released results are

    rewrite(fake, change)
    assert "Left out: 1 Flake" in draft(fake, "--output", "d.csv").stdout
    head, *groups = (fake.folder / "d.csv").read_text().split("\n\n")
    assert head == "# when gl name: zink*llvmpipe*\n# when gl driver: * Mesa 99.1.1\n# when file: /dev/udmabuf"
    assert [[line for line in group.splitlines() if line[0] != "#"] for group in groups] == [
        [f"{names[0]},Fail", f"{names[2]},Fail"], [f"{names[1]},Fail"], [f"{names[3]},Crash"]]
    assert not any("# when" in group for group in groups)
    causes = [entry.cause for entry in load_baseline(fake.folder / "d.csv")]
    assert all("still to be traced" in cause for cause in causes) and causes[2].endswith(messages[1])


def test_a_draft_for_another_driver_matches_only_that(fake):
    fake.cases("fail")
    fake.run(env={"FAKE_DRIVER": "GPU [rev 2]"})
    draft(fake, "--output", "d.csv")
    drivers = stored(fake.out)["drivers"]
    assert applicable(fake.folder, drivers)
    drivers["vulkan"]["driver"] = "1.1"
    assert not applicable(fake.folder, drivers)


def test_a_draft_never_overwrites(fake):
    fake.cases("fail")
    fake.run()
    mine = fake.file("d.csv", "mine")
    done = draft(fake, "--output", mine)
    assert (done.returncode, mine.read_text()) == (2, "mine") and "d.csv exists" in done.stderr


def test_a_draft_needs_a_finished_run(fake):
    fake.cases(*["fail"] * 30)
    fake.run("--max-fails", 1)
    done = draft(fake, "--output", "d.csv")
    assert done.returncode == 2 and "is incomplete" in done.stderr and not (fake.folder / "d.csv").exists()


def test_a_shipped_entry_can_name_a_race(fake):
    shipped = fake.own_checkout()
    racy, other, _ = fake.cases("fail", "fail", "pass")
    (shipped / "race.csv").write_text(f"# when gl driver: * Mesa 99.1.1\n\n{racy},KnownFlake\n")
    assert fake.run(env=mesa("99.1.1")).returncode == 1
    assert [statuses(fake.out)[name] for name in (racy, other)] == ["KnownFlake", "Fail"]
