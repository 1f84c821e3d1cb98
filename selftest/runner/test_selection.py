import pytest
from runner.commands.compare import classify
from runner.results.result import Status
from support import ROOT, run, statuses, stored

NAMES = ["a.R8_UNORM/optimal/gl/x", "a.R16G16_SFLOAT/linear/gles/x", "a.R16G16B16_UINT/optimal/gl/x", "b.gl/y"]


@pytest.mark.parametrize("options, chosen", [
    ([], [0, 1, 2, 3]),
    (["--format", "r16g16*"], [1, 2]),
    (["--format", "VK_FORMAT_R8_UNORM,gl_rg16f"], [0, 1]),
    (["--format", "r8", "--format", "RGB16UI"], [0, 2]),
    (["--format", "r16g16*", "--tiling", "LINEAR"], [1]),
    (["--tiling", "GL_OPTIMAL_TILING_EXT"], [0, 2]),
    (["--api", "gl"], [0, 2, 3]),
    (["-t", "r16", "-t", r"^b\.", "-x", "uint"], [1, 3]),
])
def test_filters(fake, options, chosen):
    fake.named(*NAMES)
    assert fake.run("--list", *options).stdout.split("\n") == [NAMES[i] for i in chosen] + [""]


@pytest.mark.parametrize("options, message", [
    (["--format", "R16G16_FLOAT"], "the nearest are R16G16_SFLOAT"),
    (["-t", "("], "no regular expression"),
    (["-t", "nothing"], "select no case"),
    (["--shard", "0/2"], "1 <= I <= N"),
    (["--shard", "5/5"], "is empty"),
    (["--timeout", "nan"], "not a positive number"),
    (["--resume"], "no run to resume"),
])
def test_bad_usage(fake, options, message):
    fake.named(*NAMES)
    done = fake.run(*options)
    assert done.returncode == 2 and message in done.stderr


def test_shards_are_disjoint_complete_and_balanced(fake):
    names = fake.cases(*["pass"] * 23)
    shards = [fake.run("--list", "--shard", f"{i}/4").stdout.split() for i in (1, 2, 3, 4)]
    assert sorted(sum(shards, [])) == names
    assert {len(shard) for shard in shards} == {5, 6}
    assert fake.run("--list", env={"CI_NODE_INDEX": "2", "CI_NODE_TOTAL": "4"}).stdout.split() == shards[1]
    assert fake.run("--list", env={"CI_NODE_TOTAL": "1"}).stdout.split() == names


def test_a_seed_gives_one_order_and_the_same_results(fake):
    names = fake.cases(*["pass", "skip", "warn"] * 7)

    def order(*options):
        assert fake.run("-j1", "--shard", "1/2", *options).returncode == 0
        return fake.logged("ran")[-len(names[::2]):], statuses(fake.out)

    plain, first, again, other = order(), order("--shuffle", 0), order("--shuffle", 0), order("--shuffle", 1)
    assert plain[0] == names[::2] == sorted(first[0])
    assert plain[0] != first[0] == again[0] != other[0]
    assert plain[1] == first[1] == other[1]


def test_merge(fake):
    fake.cases("pass", "fail", "skip", "pass", "fail")
    fake.run()
    shards = [fake.folder / f"s{i}" for i in (1, 2)]
    for i, shard in enumerate(shards, start=1):
        fake.run("--shard", f"{i}/2", "--output", shard)
    merged = fake.folder / "merged"

    def merge(*paths):
        return run(ROOT / "run_tests.py", "merge", "--output", merged, *paths)

    assert merge(*shards).returncode == 1
    assert statuses(merged) == statuses(fake.out) and stored(merged)["complete"]
    assert len(list((merged / "pictures").iterdir())) == 6
    assert "shard 2/2 is missing" in merge(shards[0]).stdout
    assert "is also in" in merge(shards[0], shards[0]).stderr
    assert "one of the shards" in merge(merged).stderr
    fake.run("--shard", "2/2", "--output", shards[1], env={"FAKE_DRIVER": "new"})
    assert "other drivers" in merge(*shards).stderr


def test_compare(fake):
    names = fake.cases("pass", "flaky", "pass", "fail")
    fake.run("--baseline", fake.file("b.csv", f"{names[1]},Fail\n{names[3]},Fail"), "--output", "old")
    fake.run("--skips", fake.file("s.txt", "c002"), "--output", "new")

    def compare(*paths):
        return run(ROOT / "run_tests.py", "compare", *paths, cwd=fake.folder)

    done = compare("old", "new")
    assert (done.returncode, done.stdout) == (0, (f"Regressions: 0\nFixes: 1\n  {names[1]}: ExpectedFail -> Pass\n"
                                                  f"New skips: 1\n  {names[2]}: Pass -> Skip\n"))
    done = compare("new", "old/results.json")
    assert done.returncode == 1 and f"Regressions: 1\n  {names[1]}" in done.stdout
    assert "newer release" in compare("old", fake.file("r.json", '{"format_version": 99}')).stderr
    assert "r.json:2:" in compare("old", fake.file("r.json", '{\n?')).stderr


def test_a_case_that_never_ran_is_no_fix_and_does_not_go_unlisted():
    assert classify(Status.MISSING, Status.PASS) == classify(Status.EXPECTED_FAIL, Status.MISSING) == "Other changes"
    assert classify(Status.PASS, Status.MISSING) == "Regressions"


def test_an_expected_failure_that_now_crashes_is_a_regression():
    assert classify(Status.EXPECTED_FAIL, Status.CRASH) == "Regressions"
    assert classify(Status.EXPECTED_FAIL, Status.FAIL) is None
