"""The fixed sequences, --replay and explore."""
import hashlib
import json
import re
from pathlib import Path

import pytest
from support import BINARY, on_stack, passed, results, run, statuses

STORED = Path(__file__).with_name("scripts")
HEADER = "interop-script 1\nbuffer a 1024\n"


def test_a_name_in_history_keeps_its_script():
    """New operations and other changes of the generator belong to a new edition."""
    names = [name for name in run("./run_tests.py", "--list", "-t", "^history").stdout.split()
             if int(name.rpartition("/")[2]) < 50]
    requests = "".join(json.dumps({"case": name, "show": True}) + "\n" for name in names)
    done = on_stack("llvmpipe", BINARY, "--worker", "1", input=requests)
    scripts = [json.loads(line)["script"] for line in done.stdout.splitlines() if '"script"' in line]
    assert len(scripts) == 600
    assert hashlib.sha256("".join(scripts).encode()).hexdigest()[:16] == "307c1a6f7881bf31"


def test_a_folder_of_stored_scripts_runs_as_cases(tmp_path):
    done = on_stack("llvmpipe", "./run_tests.py", "--replay", STORED / "version_1", "--output", tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    assert statuses(tmp_path) == dict.fromkeys(
        ("replay.gl/every_statement", "replay.gles/nested/buffers", "replay.gles/races"), "Pass")


@pytest.mark.parametrize("text, line, cause", [
    ("interop-script 2\n", 1, "version"),
    (HEADER + "gl.no_such_thing a\n", 3, "no_such_thing"),
    (HEADER + "gl.sub_data a\n", 3, "hold"),
    (HEADER + "vk.fill a offset=4096\n", 3, ""),
    (HEADER + "image b R8_UNORM 3d 8x8x2\nimage c R8_UNORM 2d_array 8x8x2\nvk.blit_from b from=c from_layer=1\n", 5,
     "only layer 0")])
def test_an_invalid_script_is_never_the_drivers_failure(tmp_path, text, line, cause):
    (tmp_path / "bad.script").write_text(text)
    done = on_stack("llvmpipe", "./run_tests.py", "--replay", tmp_path / "bad.script", "--output", tmp_path / "out")
    assert done.returncode == 2 and re.search(f"bad.script:{line}: .*{cause}", done.stderr), done.stderr


def test_mesas_stale_index_bounds_are_caught_and_its_switch_cures_them(tmp_path):
    command = ["./run_tests.py", "--no-expectations", "-t", "gles/gl_read_client_index", "--output", tmp_path]
    assert on_stack("llvmpipe", *command).returncode == 1
    [result] = results(tmp_path).values()
    assert "gl.read_client_index a" in (tmp_path / result["script"]).read_text()
    assert on_stack("llvmpipe", *command, env={"MESA_NO_MINMAX_CACHE": "1"}).returncode == 0


def test_explore_finds_a_planted_fault_in_sequences_that_pass_without_it(tmp_path):
    command = ["./run_tests.py", "explore", "--seconds", "600", "--seed", "7", "-t", r"^explore.gl/buffers/7/\d{1,3}$",
               "--max-fails", "1", "--output", tmp_path]
    done = on_stack("emulated", *command)
    assert done.returncode == 0 and len(passed(tmp_path)) >= 50, done.stdout + done.stderr
    done = on_stack("emulated", *command, env={"INTEROP_PLANT": "gl-byte-indices-stale"})
    assert done.returncode == 1 and "gl.read_byte_index" in done.stdout, done.stdout + done.stderr
