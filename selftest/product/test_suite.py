"""The whole suite on the real software drivers."""
import lzma
import os
import re
import shlex
from pathlib import Path

import pytest
from expected import assert_as_expected
from sorting import assert_findings_follow_the_causes
from support import BINARY, kept_output, on_stack, passed, results, run, statuses, stored

NO_DRIVERS = {"VK_ICD_FILENAMES": "/nonexistent", "VK_DRIVER_FILES": "/nonexistent"}
ZINK_ONLY = "image_overwrite.R8_UNORM/optimal/gl/store"  # passes on llvmpipe


def test_the_quick_tier_is_as_expected(tmp_path):
    assert_as_expected(on_stack("llvmpipe", "./run_tests.py", "--quick", "--output", tmp_path), tmp_path)
    assert len(passed(tmp_path)) >= 1000


@pytest.mark.thorough
@pytest.mark.parametrize("stack", ["llvmpipe", "zink"])
def test_the_suite_is_clean_under_validation_and_its_gate_serves_the_quick_tier(stack, tmp_path):
    out = kept_output(stack)
    done = on_stack(stack, "./run_tests.py", "--validate", "--output", out)
    # Only the root's Mesa may be new. A skip here would hide all the checks below.
    assert done.returncode in (0, 1) and not stored(out)["mesa_without_expectations"], done.stdout + done.stderr
    assert_as_expected(done, out)
    assert stack in done.stdout.split("\n")[1]
    # An expected failure must not hide a message.
    assert [name for name, result in results(out).items() if "Validation:" in result.get("message", "")] == []
    assert len(passed(out)) >= 4000
    matrix = passed(out, "image_overwrite", "image_sample")
    assert len(matrix) >= 1500
    assert len({re.split("[./]", name)[1] for name in matrix}) >= 45
    # Only sequences show these faults, and expected failures are not shrunk. The next test has them.
    assert_findings_follow_the_causes(out, missed=[f"zink-{tag} heads no finding"
                                                   for tag in ("discarded-clear", "stencil-reference")])
    gate = tmp_path / "accepted.txt"
    assert run("./run_tests.py", "accept", out, "--output", gate).returncode == 0
    assert stack != "llvmpipe" or gate.stat().st_size < 100_000
    assert_as_expected(on_stack(stack, "./run_tests.py", "--validate", "--quick", "--no-expectations",
                                "--accepted", gate, "--output", tmp_path), tmp_path)


def test_faults_that_only_sequences_show_head_findings(tmp_path):
    on_stack("zink", "./run_tests.py", "--no-expectations", "-t", "^history.gl/(images/019|depth/017)", "--output",
             tmp_path)
    assert {each["scope"].partition(" have ")[2]: each["cases"] for each in stored(tmp_path)["findings"]} == {
        "gl.clear": ["history.gl/images/019"], "masked gl.clear": ["history.gl/depth/017"]}


def test_names_follow_the_rules_and_need_no_driver():
    names = run("./run_tests.py", "--list", env=NO_DRIVERS).stdout.splitlines()
    assert len(names) > 7000 and len({name.lower() for name in names}) == len(names)
    assert [name for name in names if not re.fullmatch(r"[a-z_]+\.\w+(/\w+)*", name, re.ASCII)] == []


def test_every_released_name_still_exists():
    released = lzma.decompress(Path(__file__).with_name("released_names.txt.xz").read_bytes()).decode().split()
    assert released and set(released) - set(run("./run_tests.py", "--list").stdout.split()) == set()


def test_a_filter_runs_just_those(tmp_path):
    on_stack("llvmpipe", "./run_tests.py", "--format", "r16g16*", "--tiling", "linear", "--output", tmp_path)
    names = run("./run_tests.py", "--list").stdout.split()
    assert sorted(name for name in names if re.search(r"\.R16G16\w*/linear/", name)) == list(statuses(tmp_path))


def test_the_quick_tier_is_small_and_has_every_group_and_format():
    whole, quick = (run("./run_tests.py", "--list", *option).stdout.split() for option in ([], ["--quick"]))
    assert len(quick) <= len(whole) / 8
    for pattern in (r"^\w+", r"\.[A-Z]\w+"):
        in_whole, in_quick = ({found for name in names for found in re.findall(pattern, name)}
                              for names in (whole, quick))
        assert in_quick == in_whole


def test_a_crash_tells_its_steps_and_its_library(tmp_path):
    name = "lifetime.gl/bind/buffer/memory_object_first"
    on_stack("llvmpipe", "./run_tests.py", "-t", name, "--output", tmp_path)
    assert re.search(r"SIGSEGV\nSteps: GL imports .*; GL deletes the memory object\nDuring: GL reads .*\n"
                     r"Library: swrast_dri.so.*\nBacktrace:\n(  .*\n)+"
                     r"  .*/interop-tests\(.*copy_range at .*copies.cpp:\d+", results(tmp_path)[name]["message"])


@pytest.mark.parametrize("command", [["./run_tests.py", "--no-expectations", "--output", "OUT", "-t", f"^{ZINK_ONLY}$"],
                                     [BINARY, f"--gtest_filter={ZINK_ONLY}"]], ids=["runner", "binary"])
@pytest.mark.parametrize("stack", [[], ["tools/stack", "llvmpipe"]], ids=["alone", "on a stack"])
def test_reproduce_gives_the_same_driver_in_a_new_shell(tmp_path, stack, command):
    zink = on_stack("zink", "env").stdout.splitlines()
    chosen = [each for each in zink if re.match("VK_|__EGL|LIBGL|GALLIUM|MESA", each)]
    done = run(*stack, "env", *chosen, *(tmp_path if word == "OUT" else word for word in command))
    line = re.search("Reproduce: (.*)", done.stdout)[1].replace("results/repro", str(tmp_path / "again"))
    again = run("env", "-i", f"PATH={os.environ['PATH']}", f"HOME={Path.home()}", "sh", "-c", line)
    assert done.returncode == again.returncode == 1 and "Damage: untouched" in again.stdout, again.stdout + again.stderr


def test_results_have_the_drivers_libraries_and_each_cases_parameters(tmp_path):
    name = "allocation.R8G8B8A8_UNORM/optimal/gl/dsa/offset/to_vulkan"
    on_stack("llvmpipe", "./run_tests.py", "-t", name, "--output", tmp_path)
    libraries = stored(tmp_path)["libraries"]
    for part in ("libvulkan_lvp", "_dri.so"):
        path = next(each for each in libraries if part in each)
        assert f"Build ID: {libraries[path]}\n" in run("readelf", "-n", path).stdout
    result = results(tmp_path)[name]
    assert result["parameters"] == {"format": "R8G8B8A8_UNORM", "tiling": "optimal", "api": "gl", "entry_points": "dsa",
                                    "variant": "offset", "direction": "to_vulkan"}
    record = result["record"]
    assert [record[key] for key in ("kind", "api", "step", "damage", "control")] == [
        "wrong_data", "Vulkan", "Vulkan reads (copy)", "untouched", "sharing"]
    assert record["object"].items() >= {"format": "R8G8B8A8_UNORM", "handle": "opaque_fd", "offset": "65536"}.items()


def test_without_a_pair(tmp_path):
    done = run("./run_tests.py", "--output", tmp_path, env=NO_DRIVERS)
    assert done.returncode == 2
    assert all(part in done.stderr for part in ("Vulkan: no device", "device UUID", "mesa-vulkan-drivers"))


def test_known_faults_are_applied_and_can_be_ignored(tmp_path):
    command = ["./run_tests.py", "-t", "image_overwrite.R8_UNORM/optimal/gl/store$", "--output", tmp_path]
    done = on_stack("zink", *command)
    assert done.returncode == 0 and "expectations/zink-22.3.6.csv" in done.stdout
    done = on_stack("zink", *command, "--no-expectations")
    assert done.returncode == 1
    assert "Damage: untouched" in done.stdout and "the fault lies in sharing" in done.stdout
    assert [path.read_bytes()[1:4] for path in (tmp_path / "pictures").iterdir()] == [b"PNG"] * 3
    reproduce = shlex.split(re.search("Reproduce: (.*)", done.stdout)[1])
    assert "1 Fail." in run(*reproduce, "--output", tmp_path).stdout


# A row that pairs the wrong GL format acts as a driver that misreads the format.
@pytest.mark.parametrize("name, old, new", [
    ("R8G8B8A8_UNORM", "R8G8B8A8_UNORM", "B8G8R8A8_UNORM"),
    ("R8G8B8A8_SNORM", "GL_RGBA8_SNORM,GL_RGBA,GL_BYTE", "GL_RGBA8,GL_RGBA,GL_UNSIGNED_BYTE"),
    ("R8G8B8A8_SRGB", "GL_SRGB8_ALPHA8", "GL_RGBA8"),
])
def test_a_change_of_meaning_fails_both_ways(table, tmp_path, name, old, new):
    on_stack("llvmpipe", "./run_tests.py", "--formats-csv", table(name, old, new), "--output", tmp_path / "out",
             "-t", "/meaning$|/render/fetch$")
    assert list(statuses(tmp_path / "out").values()) == ["Fail"] * 8


def test_a_bad_table_is_refused(table):
    done = run("./run_tests.py", "--list", "--formats-csv", table("R8_UNORM", ",1,", ",2,"))
    assert done.returncode == 2 and "table.csv:2: column 'bytes'" in done.stderr


def test_cases_leave_no_descriptor_behind():
    done = on_stack("llvmpipe", "prlimit", "--nofile=48", BINARY, "--gtest_filter=image_*.R8G8*/optimal/*")
    assert done.returncode == 0, done.stdout[-2000:]
