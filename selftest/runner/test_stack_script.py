"""What tools/stack does to the environment. A copy of it runs over stubs for the root, the guest and every build."""
import hashlib
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from support import ROOT

STACKS = ("llvmpipe", "zink", "angle", "emulated", "source-llvmpipe", "source-zink", "next-llvmpipe", "next-zink",
          "next-emulated", "nogpu-amd", "nogpu-adreno", "nogpu-intel", "vm-llvmpipe", "vm-zink")
CHOICES = ("VK_DRIVER_FILES", "VK_ICD_FILENAMES", "VK_ADD_DRIVER_FILES", "__EGL_VENDOR_LIBRARY_FILENAMES",
           "__EGL_VENDOR_LIBRARY_DIRS", "GALLIUM_DRIVER", "MESA_LOADER_DRIVER_OVERRIDE", "LIBGL_DRIVERS_PATH",
           "OCL_ICD_VENDORS", "RUSTICL_ENABLE", "AMDGPU_GPU_ID", "FD_GPU_ID", "INTEL_STUB_GPU_PLATFORM", "DRI_PRIME")
# The shell and the stubs set these.
INCIDENTAL = {"PWD", "OLDPWD", "SHLVL", "_", "INTEROP_STACK_SET"}
STUBS = {
    "tools/build-emulated": "",
    "tools/stacks/build-stand-in": "",
    "tools/stacks/make-mesa": """
        echo built >>"$1.count"
        mkdir -p "$1/build/src/egl" "$1/build/src/gallium/targets/lavapipe"
        touch "$1/build/src/egl/libEGL_mesa.so.0" "$1/build/src/gallium/targets/lavapipe/lvp_devenv_icd.any.json"
        [ -z "$BREAK" ] || { echo "no compiler"; exit 1; }
        touch "$3"
        """,
    # The guest starts with nothing but the command that vm.sh left.
    "bin/qemu-system-x86_64": r"""
        exchange=$(printf '%s\n' "$@" | sed -n 's/.*mount_tag=exchange,path=\([^,]*\),.*/\1/p')
        env -i bash "$exchange/command" >"$exchange/stdout" 2>"$exchange/stderr"
        echo $? >"$exchange/status"
        """}
WITHOUT_ROOT = """
prepare_root() { mkdir -p "$root" "$cache/home"; }
in_root() { "$1" env "${root_environment[@]}" "${@:2}"; }
"""
WITHOUT_SHIMS = """
find_packaged_shim() { shim=libc.so.6; }
prepare_intel_shim() { shim=libc.so.6; }
"""


def script(path, body):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)


class Checkout:
    def __init__(self, folder):
        self.folder, self.cache = folder, folder / "cache"
        shutil.copytree(ROOT / "tools/stacks", folder / "tools/stacks")
        shutil.copy(ROOT / "tools/stack", folder / "tools")
        for name, body in STUBS.items():
            script(folder / name, body)
        self.change("next.sh", lambda text: text + WITHOUT_ROOT)
        self.change("nogpu.sh", lambda text: text.replace("/root/$stand_in", "libm.so.6") + WITHOUT_SHIMS)
        self.change("software.sh", lambda text: text.replace("/usr/share/vulkan/icd.d", str(folder)))
        self.change("angle.sh", lambda text: text.replace("$(uname -m)", "x86_64") + "angle_checksum=0")
        (folder / "lvp_icd.json").touch()
        script(self.cache / "angle-0/libEGL.so.1", "")

    def change(self, name, how):
        path = self.folder / "tools/stacks" / name
        path.write_text(how(path.read_text()))

    def given(self, **env):
        return {"PATH": f"{self.folder}/bin:{os.defpath}", "INTEROP_CACHE": str(self.cache), **env}

    def run(self, *words, **env):
        return subprocess.run([self.folder / "tools/stack", *words], env=self.given(**env), capture_output=True,
                              text=True, timeout=120)

    def environment(self, *words, **env):
        """What the command sees, and the notices."""
        done = self.run(*words, "env", "-0", **env)
        assert done.returncode == 0, done.stderr
        return (dict(word.split("=", 1) for word in done.stdout.split("\0") if word),
                [line for line in done.stderr.splitlines() if "building Mesa" not in line])


@pytest.fixture
def checkout(tmp_path):
    return Checkout(tmp_path)


def digest(value):
    return hashlib.sha256(value.encode()).hexdigest()[:12]


def listed(seen):
    return dict(word.split("=") for word in seen["INTEROP_STACK_SET"].split(" "))


def drivers(seen):
    return {name: value for name, value in seen.items() if name.startswith(
        ("VK_", "__EGL_", "LIBGL_", "GALLIUM_", "MESA_", "ANGLE_", "OCL_", "OPENCL_", "RUSTICL_", "LD_", "AMDGPU_"))}


@pytest.mark.parametrize("stack", STACKS)
def test_a_stack_lists_exactly_what_it_set_and_is_quiet(checkout, stack):
    seen, notices = checkout.environment(stack, GALLIUM_DRIVER="")
    given = checkout.given()
    assert notices == [] and seen["INTEROP_STACK"] == stack
    assert listed(seen) == {name: digest(value) for name, value in seen.items()
                            if name not in INCIDENTAL and given.get(name) != value}


@pytest.mark.parametrize("stack", STACKS)
def test_each_choice_is_kept_or_reported_once(checkout, stack):
    seen, notices = checkout.environment(stack, **dict.fromkeys(CHOICES, "mine"))
    kept = {name for name in CHOICES if seen.get(name) == "mine"}
    # A guest has no drm-shim that would read a chip.
    lost = set(CHOICES) - kept - {name for name in CHOICES if "_GPU_" in name and stack.startswith("vm-")}
    assert not [name for name in kept if name.startswith(("VK_", "__EGL_", "GALLIUM_", "MESA_", "LIBGL_", "DRI_"))]
    assert not kept & set(listed(seen))
    assert sorted(notices) == sorted(
        f"tools/stack: {stack} replaces your {name}=mine with {seen[name]}" if name in seen
        else f"tools/stack: {stack} unsets your {name}=mine" for name in lost)


@pytest.mark.parametrize("stack", ["zink", "next-zink", "vm-zink", "source-zink"])
def test_the_stacks_own_value_replaces_nothing(checkout, stack):
    seen, notices = checkout.environment(stack, GALLIUM_DRIVER="zink", LIBGL_ALWAYS_SOFTWARE="1")
    assert notices == [] and "GALLIUM_DRIVER" in listed(seen)


def test_a_preloaded_library_is_reported_where_it_is_replaced(checkout):
    _, notices = checkout.environment("nogpu-amd", LD_PRELOAD="libdl.so.2")
    assert notices == ["tools/stack: nogpu-amd replaces your LD_PRELOAD=libdl.so.2 with libm.so.6 libc.so.6"]


@pytest.mark.parametrize("outer, inner", [
    ("zink", "llvmpipe"), ("llvmpipe", "nogpu-amd"), ("nogpu-amd", "nogpu-adreno"), ("nogpu-amd", "zink"),
    ("source-zink", "llvmpipe"), ("angle", "source-zink"), ("emulated", "angle"), ("source-zink", "next-llvmpipe"),
    ("next-zink", "llvmpipe"), ("zink", "vm-llvmpipe")])
def test_a_nested_stack_is_quiet_and_as_it_is_alone(checkout, outer, inner):
    libraries = {"LD_LIBRARY_PATH": "/no/drivers"} if inner in ("llvmpipe", "source-zink") else {}
    alone, _ = checkout.environment(inner, **libraries)
    nested, notices = checkout.environment(outer, "tools/stack", inner, **libraries)
    assert notices == [] and nested["INTEROP_STACK"] == inner
    assert drivers(nested) == drivers(alone)
    assert drivers(listed(nested)) == drivers(listed(alone))


@pytest.mark.parametrize("stack", ["zink", "next-zink", "nogpu-amd"])
def test_env_overrides_a_stack_and_is_then_the_users_choice(checkout, stack):
    seen, notices = checkout.environment(stack, "env", "VK_DRIVER_FILES=mine")
    assert notices == [] and seen["VK_DRIVER_FILES"] == "mine" and listed(seen)["VK_DRIVER_FILES"] != digest("mine")
    _, notices = checkout.environment(stack, "env", "VK_DRIVER_FILES=mine", "tools/stack", "llvmpipe")
    assert len(notices) == 1 and "llvmpipe replaces your VK_DRIVER_FILES=mine with /" in notices[0]


@pytest.mark.parametrize("stack", STACKS)
def test_another_build_on_the_library_path_stops_the_stack(checkout, stack):
    script(checkout.folder / "my mesa/libEGL_mesa.so.0", "")
    done = checkout.run(stack, "echo", "ran", LD_LIBRARY_PATH=f"/none:{checkout.folder}/my mesa")
    assert (done.returncode, done.stdout) == (2, "")
    assert f"LD_LIBRARY_PATH leads to {checkout.folder}/my mesa/libEGL_mesa.so.0, which {stack} would" in done.stderr


def test_a_library_path_that_mixes_nothing_stays_the_users(checkout):
    own = checkout.environment("source-zink")[0]["LD_LIBRARY_PATH"]
    for path in own, ":".join(str(folder) for folder in Path("/usr/lib").glob("*-linux-*")) or "/lib":
        seen, notices = checkout.environment("source-zink", LD_LIBRARY_PATH=path)
        assert notices == [] and seen["LD_LIBRARY_PATH"] == f"{own}:{path}" and "LD_LIBRARY_PATH" not in listed(seen)


def test_a_damaged_list_is_ignored(checkout):
    _, notices = checkout.environment("zink", INTEROP_STACK_SET="= a[1+]=2 * GALLIUM_DRIVER", GALLIUM_DRIVER="mine")
    assert notices == ["tools/stack: zink replaces your GALLIUM_DRIVER=mine with zink"]


def test_mesa_is_built_until_it_is_finished_and_then_no_more(checkout):
    broken = checkout.run("source-zink", "echo", "ran", BREAK="1")
    assert (broken.returncode, broken.stdout) == (2, "") and "no compiler" in broken.stderr
    assert [checkout.run(stack, "echo", "ran").stdout for stack in ("source-zink", "source-llvmpipe")] == ["ran\n"] * 2
    count, = checkout.cache.glob("mesa-*.count")
    assert count.read_text() == "built\n" * 2


def test_a_build_without_its_library_does_not_fall_back_on_the_machines(checkout):
    checkout.environment("source-zink")
    next(checkout.cache.rglob("libEGL_mesa.so.0")).unlink()
    done = checkout.run("source-zink", "echo", "ran")
    assert (done.returncode, done.stdout) == (2, "") and "has lost its drivers" in done.stderr


@pytest.mark.parametrize("command, finishes", [("kill -KILL $$PPID", False), ("false", False), ("touch $out", True)])
def test_only_a_whole_build_is_marked_as_finished(tmp_path, command, finishes):
    """The real make-mesa and Ninja, after the fetch."""
    (tmp_path / "source").mkdir()
    (tmp_path / "finished-old").touch()
    (tmp_path / "rules").write_text(f"rule step\n  command = {command}\nbuild driver: step\n")
    script(tmp_path / "meson/meson", "mkdir build; cp rules build/build.ninja")
    done = subprocess.run([ROOT / "tools/stacks/make-mesa", tmp_path, "1.0", tmp_path / "finished-new"],
                          capture_output=True, text=True)
    assert "ninja: Entering" in done.stdout or done.returncode > 128, done.stderr
    assert (done.returncode == 0) == finishes
    assert [path.name for path in tmp_path.glob("finished-*")] == ["finished-new"] * finishes
