"""interop-tests under other people's runners."""
import bz2
import json
import re
from fnmatch import fnmatchcase

import pytest
from support import BINARY, on_stack, run

PASSES = "image_overwrite.R8G8B8A8_UNORM/optimal/gl/probe"
SKIPS = "image_overwrite.R8G8B8_UNORM/optimal/gl/upload"


def test_the_listing_suits_deqp_runner():
    done = run(BINARY, "--gtest_list_tests")
    assert (done.returncode, done.stderr) == (0, "")
    assert [line for line in done.stdout.splitlines() if not re.fullmatch(r"\w+\.|  [\w/]+", line)] == []


@pytest.mark.parametrize("wanted, unwanted", [
    ("", "*/gl*"), ("ap*:api.gl/uuid/size:?ence.v*", ""), ("*no_leak", "life*"), ("dmabuf.*/planes/*", ""),
    (f"{PASSES}:{PASSES[:-5]}draw:{PASSES[:-5]}draw/partial:{SKIPS}:workload.cl*", "")])
def test_a_filter_selects_what_its_globs_match(wanted, unwanted):
    def listed(*options):
        names = []
        for line in run(BINARY, "--gtest_list_tests", *options).stdout.splitlines():
            if line.startswith(" "):
                names[-1].append(line.strip())
            else:
                names.append([line])
        return [group + case for group, *cases in names for case in cases]

    due = [name for name in listed() if any(fnmatchcase(name, glob or "*") for glob in wanted.split(":"))
           and not fnmatchcase(name, unwanted)]
    assert due and listed(f"--gtest_filter={wanted}-{unwanted}") == due


def test_the_first_bracket_after_run_is_the_status(table):
    swapped = table("R8G8B8A8_UNORM", "R8G8B8A8_UNORM", "B8G8R8A8_UNORM")
    failing = PASSES.replace("R8G8B8A8", "B8G8R8A8")
    for name, options, status in ((PASSES, [], "OK"), (SKIPS, [], "SKIPPED"),
                                  (failing, ["--formats-csv", swapped], "FAILED"),
                                  (PASSES, ["--device", "[no] such"], "FAILED")):
        done = on_stack("llvmpipe", BINARY, "--validate", f"--gtest_filter={name}", *options)
        assert re.search(r"\[ *(\S*?) *] ", done.stdout.partition(f"[ RUN      ] {name}")[2])[1] == status
        assert done.returncode == (status == "FAILED")
    assert run(BINARY, "--nonsense").returncode == 1


def test_an_option_fails_warnings():
    name = "api.vulkan/bad_import/semaphore/opaque_fd"
    for options, status in (([], "OK"), (["--fail-warnings"], "FAILED")):
        done = on_stack("emulated", BINARY, f"--gtest_filter={name}:{PASSES}", *options,
                        env={"INTEROP_PLANT": "vk-bad-semaphore-fd-accepted"})
        assert [re.search(r"\[ *(\S*?) *] ", done.stdout.partition(f"[ RUN      ] {each}")[2])[1]
                for each in (name, PASSES)] == [status, "OK"]
        assert "importing an empty file succeeded" in done.stdout and done.returncode == (status == "FAILED")


def test_piglits_lines():
    done = on_stack("llvmpipe", BINARY, "-auto", "-fbo", "-subtest", PASSES, "-subtest", SKIPS)
    assert f'PIGLIT: {{"subtest": {{"{PASSES}" : "pass"}}}}\n' in done.stdout
    assert f'PIGLIT: {{"subtest": {{"{SKIPS}" : "skip"}}}}\n' in done.stdout
    assert done.stdout.endswith('PIGLIT: {"result": "pass" }\n')
    done = run(BINARY, "-auto", "-subtest", PASSES, "--device", "no such")
    assert done.returncode == 1 and done.stdout.endswith('PIGLIT: {"result": "fail" }\n')
    assert "R8_UNORM/linear/gl/probe" in run(BINARY, "image_overwrite", "-list-subtests").stdout


def test_under_the_real_piglit(tmp_path):
    done = on_stack("llvmpipe", "piglit", "run", "-p", "surfaceless_egl", "-t", "image_overwrite",
                    BINARY.with_name("piglit.xml.gz"), tmp_path / "out")
    assert done.returncode == 0, done.stderr
    tests = json.load(bz2.open(tmp_path / "out/results.json.bz2"))["tests"]
    assert len(tests["interop@image_overwrite"]["subtests"]) > 3000
    summary = run("piglit", "summary", "console", tmp_path / "out").stdout
    assert "interop/image_overwrite/r8g8b8a8_unorm/optimal/gl/probe: pass" in summary


def test_a_lost_device_is_a_crash_to_deqp_runner():
    """It takes a case that started and has no status for one."""
    name = "semaphore.gl/no_leak"
    done = on_stack("emulated", BINARY, f"--gtest_filter={name}", env={"INTEROP_PLANT": "vk-empty-submit-lost"})
    after = done.stdout.partition(f"[ RUN      ] {name}")[2]
    assert done.returncode == 1 and "DeviceLost" in after and "[" not in after
