import pytest
from reading import failures, junit_failures, page
from support import statuses

LACKING = {"FAKE_LACKS": "GL_EXT_memory_object_fd"}


@pytest.mark.parametrize("earlier", ["old", "old/results.csv", "old/results.json"])
def test_a_case_that_ran_must_not_skip(fake, earlier):
    names = fake.cases("needs", "skip", "pass")
    fake.run("--output", "old")
    assert fake.run("--no-new-skips", earlier).returncode == 0
    done = fake.run("--no-new-skips", earlier, env=LACKING)
    assert done.returncode == 1 and f"Skip: {names[0]}\n    --no-new-skips" in done.stdout
    assert list(statuses(fake.out).values()) == ["Skip", "Skip", "Pass"]
    assert failures(fake.out) == [f"{names[0]},Skip"] and junit_failures(fake.out) == ["Skip"]


def test_resume_and_merge_keep_it(fake):
    fake.cases(*["needs"] * 4)
    fake.run()
    fake.run("--no-new-skips", fake.out, "--max-fails", 1, env=LACKING)
    assert len(failures(fake.out)) == 1
    assert fake.run("--resume", env=LACKING).returncode == 1
    assert fake.tool("merge", "--output", "merged", fake.out).returncode == 1
    assert len(failures(fake.folder / "merged")) == 4
    assert "4 cases" in page(fake.folder / "merged", "status=Unexpected")


def test_what_excuses_a_new_skip(fake):
    names = fake.cases(*["needs"] * 5, "pass")
    earlier = fake.folder / "edited.csv"
    rows = zip(names, ("Pass", "Fail", "pass", "Missing", "Crash"))
    earlier.write_text("Name;Status\r\n" + "".join(f"{name.upper()};{status}\r\n" for name, status in rows), "utf-16")
    fake.run("--no-new-skips", earlier, "--baseline", fake.file("b", f"{names[0]},Skip"),
             "--skips", fake.file("s", "c001"), "--flakes", fake.file("f", "c002"), env=LACKING)
    assert failures(fake.out) == [f"{names[2]},Skip", f"{names[4]},Skip"]


@pytest.mark.parametrize("text, status, message", [
    ("g.a/x,Pass\ng.b/x,Psas", 2, "r.csv:2: unknown status 'Psas'"), ("", 2, "r.csv: no case ran there"),
    ("g.other/x,Pass", 0, "none of the selected cases ran")])
def test_earlier_results_that_cannot_serve(fake, text, status, message):
    fake.cases("pass")
    done = fake.run("--no-new-skips", fake.file("r.csv", text))
    assert done.returncode == status and message in done.stderr


def test_the_summary_names_a_capability_that_many_cases_lack(fake):
    fake.named(*(f"g.c{i}/{api}/needs" for i in range(14) for api in ("gl", "gles")), "g.a/skip", "g.b/pass")
    lines = [line for line in fake.run(env=LACKING).stdout.splitlines() if "skipped for" in line]
    assert lines == ["28 of 30 cases skipped for one reason: gl and gles lack GL_EXT_memory_object_fd"]
    assert "reason: gles lacks GL_EXT" in fake.run("--api", "gles", env=LACKING).stdout
    assert "skipped for" not in fake.run("--skips", fake.file("s", "needs")).stdout
