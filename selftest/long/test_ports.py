"""The suite on ARM and under clang. The builds stay in build-*/, so a second run is incremental."""
import gzip
import json
import os
import re
import shutil

import pytest
from support import ROOT, on_stack, results, run, stored

HOURS = 4 * 3600
# By Debian's name: the ELF header's class and machine.
ARCHITECTURES = {"arm64": (2, 183), "armhf": (1, 40)}
CLANG = ROOT / "build-clang"


def succeed(*command, **options):
    done = run(*command, timeout=HOURS, **options)
    assert done.returncode == 0, done.stdout[-8000:] + done.stderr[-8000:]
    return done.stdout


def quick_tier(output, *options):
    done = on_stack("llvmpipe", "./run_tests.py", "--quick", "--timeout", 600, "--shrink-seconds", 0,
                    "--output", output, *options, timeout=HOURS, env={"OCL_ICD_VENDORS": "pocl.icd"})
    assert done.returncode == 0, done.stdout[-8000:] + done.stderr[-8000:]
    return output


def differences(ours, theirs):
    assert stored(ours)["selection"] == stored(theirs)["selection"]
    reference = results(theirs)
    return {name: (reference[name]["status"], result["status"], result.get("message"))
            for name, result in results(ours).items() if result["status"] != reference[name]["status"]}


def scripts(*command):
    """Compilers evaluate a call's arguments in different orders, which must not change what a seed draws."""
    names = succeed("./run_tests.py", "--list", "-t", "^history").split()
    requests = "".join(json.dumps({"case": name, "show": True}) + "\n" for name in names)
    done = on_stack("llvmpipe", *command, "--worker", 1, input=requests)
    shown = [json.loads(line)["script"] for line in done.stdout.splitlines() if '"script"' in line]
    assert len(shown) == len(names) > 0, done.stderr
    return shown


@pytest.fixture(scope="module")
def native():
    succeed("./run_tests.py", "--list")  # builds it
    return os.environ.get("INTEROP_TESTS_BINARY") or ROOT / "build/interop-tests"


@pytest.fixture(scope="module")
def native_results(tmp_path_factory):
    return quick_tier(tmp_path_factory.mktemp("native"))


@pytest.fixture(scope="module", params=ARCHITECTURES)
def architecture(request):
    return request.param


@pytest.fixture(scope="module")
def cross(architecture):
    succeed("tools/cross-build", architecture, "-DINTEROP_WERROR=ON")
    return ROOT / f"build-{architecture}"


@pytest.fixture(scope="module")
def deb(cross, tmp_path_factory):
    folder = tmp_path_factory.mktemp("deb")
    succeed("cpack", "--config", cross / "CPackConfig.cmake", "-B", folder)
    [path] = folder.glob("*.deb")
    return path


@pytest.fixture(scope="module")
def clang():
    succeed("cmake", "-B", CLANG, "-G", "Ninja", "-DCMAKE_CXX_COMPILER=clang++", "-DCMAKE_BUILD_TYPE=Debug",
            "-DCMAKE_CXX_FLAGS_DEBUG=-O0", "-DINTEROP_WERROR=ON", "-DINTEROP_SELFTEST=ON")
    succeed("cmake", "--build", CLANG, "-j", len(os.sched_getaffinity(0)))
    return CLANG / "interop-tests"


def check_installation(prefix, architecture, cross):
    header = (prefix / "bin/interop-tests").read_bytes()[:20]
    assert (header[4], header[18]) == ARCHITECTURES[architecture]
    launcher = shutil.copy(cross / "under-qemu", prefix / "bin")
    groups = [group["name"] for group in json.loads(succeed(launcher, "--catalog"))["groups"]]
    profile = gzip.decompress((prefix / "share/interop-suite/piglit.xml.gz").read_bytes()).decode()
    assert sorted(re.findall(r"'interop-tests', '(\w+)'", profile)) == sorted(groups)
    assert "1 Pass. " in succeed("tools/stack", "llvmpipe", prefix / "bin/interop-suite", "--binary", launcher,
                                 "--timeout", 600, "--output", prefix / "results",
                                 "-t", "^cross_process.gl/bind/buffer/both_ways$")


def test_a_cross_build_installs(architecture, cross, tmp_path):
    succeed("cmake", "--install", cross, "--prefix", tmp_path)
    check_installation(tmp_path, architecture, cross)


def test_a_cross_build_makes_a_package(architecture, cross, deb, tmp_path):
    assert succeed("dpkg-deb", "--field", deb, "Architecture").strip() == architecture
    depends = succeed("dpkg-deb", "--field", deb, "Depends")
    for library in ("libc6", "libstdc++6", "libepoxy0", "libfmt", "libpng"):
        assert re.search(rf", {re.escape(library)}[\w-]* \(>= ", depends), depends
    assert "cross" not in depends
    succeed("dpkg-deb", "--extract", deb, tmp_path)
    check_installation(tmp_path / "usr", architecture, cross)


def test_arm_draws_the_same_sequences(cross, native):
    assert scripts(cross / "under-qemu") == scripts(native)


def test_arm_has_the_same_quick_tier(architecture, cross, native_results, tmp_path):
    assert differences(quick_tier(tmp_path, "--binary", cross / "under-qemu"), native_results) == {}


def test_clang_passes_the_unit_tests(clang):
    succeed(CLANG / "selftest/interop-unit-tests", "--gtest_brief=1")


def test_clang_draws_the_same_sequences(clang, native):
    assert scripts(clang) == scripts(native)


def test_clang_has_the_same_quick_tier(clang, native_results, tmp_path):
    assert differences(quick_tier(tmp_path, "--binary", clang), native_results) == {}
