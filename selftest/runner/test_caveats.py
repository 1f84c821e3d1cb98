import pytest
from reading import junit_properties, page
from support import stored


@pytest.mark.parametrize("key, words, options, env", [
    ("forced_pair", "The pair was forced", ["--force-pair"], {"FAKE_UUIDS_DIFFER": "1"}),
    ("dma_buf_only", "The opaque-fd groups could not run", [], {"FAKE_ONLY_THE_NODE_MATCHES": "1"}),
    ("no_data", "Data and ordering were not judged", ["--no-data"], {}),
    ("no_gpu", "run without a GPU", [], {"INTEROP_STACK": "nogpu-amd"}),
    ("emulated", "the emulated stack", [], {"FAKE_DRIVER": "emulated GPU"}),
])
def test_every_report_has_the_caveat(fake, key, words, options, env):
    fake.cases("pass")
    start, _, end = fake.run(*options, env=env).stdout.partition("Running 1 cases")
    assert words in start and words in end
    merged = fake.folder / "merged"
    assert words in fake.tool("merge", "--output", merged, fake.out).stdout
    assert fake.tool("compare", fake.out, merged).stdout.count(words) == 2
    for folder in fake.out, merged:
        assert words in stored(folder)["caveats"][key] and words in junit_properties(folder)[key]
        assert key == "emulated" or stored(folder)[key] is True
    assert words in page(merged)


def test_a_pair_that_needed_no_force_has_no_caveat(fake):
    fake.cases("pass")
    assert "forced" not in fake.run("--force-pair").stdout
    data = stored(fake.out)
    assert not data["caveats"] and not data["forced_pair"] and "--force-pair" in data["reproduce"]
    assert "--force-pair" in fake.run("--force-pair", "--list-devices").stdout


@pytest.mark.parametrize("job, sharded", [
    (None, True), ("test 2/4", True), ("test: [amd] 2/4", True), ("test: [navi21, gles]", False)])
def test_a_shard_says_so_and_a_matrix_job_is_none(fake, job, sharded):
    fake.cases(*["pass"] * 8)
    done = fake.run(env={"CI_NODE_INDEX": "2", "CI_NODE_TOTAL": "4", **({"CI_JOB_NAME": job} if job else {})})
    start, _, end = done.stdout.partition(f"Running {2 if sharded else 8} cases")
    assert end and ("shard 2/4" in start) == ("shard 2/4" in end) == sharded
