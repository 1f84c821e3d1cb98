import gzip
import os
import re
import shutil
import tempfile
from pathlib import Path

import pytest
from support import BINARY, ROOT, on_stack, passed, run


def install(folder):
    assert run("cmake", "--install", BINARY.parent, "--prefix", folder / "usr").returncode == 0


def unpack_deb(folder):
    done = run("cpack", "--config", BINARY.with_name("CPackConfig.cmake"), "-B", folder.parent / "deb")
    assert done.returncode == 0, done.stdout
    assert run("dpkg-deb", "-x", *(folder.parent / "deb").glob("*.deb"), folder).returncode == 0


def mentions_of_the_checkout(prefix, scratch):
    """Outside debugging information and the names of source files, which nothing opens."""
    found = []
    for path in prefix.rglob("*"):
        data = os.fsencode(path.resolve()) if path.is_symlink() else path.read_bytes() if path.is_file() else b""
        if data.startswith(b"\x7fELF"):
            assert run("strip", "-o", scratch, path).returncode == 0
            data = scratch.read_bytes()
        data = gzip.decompress(data) if path.suffix == ".gz" else data
        found += [(path.name, each) for each in re.findall(rb"(?<![\w./])%s/[ -~]*" % re.escape(bytes(ROOT)), data)
                  if not each.endswith((b".cpp", b".h"))]
    return found


@pytest.mark.parametrize("make", [install, unpack_deb])
def test_an_installation_stands_alone(make):
    with tempfile.TemporaryDirectory() as name:
        top = Path(name)
        top.chmod(0o755)
        make(top / "first")
        prefix = shutil.move(top / "first/usr", top / "moved here")
        # Hiding the checkout would take a mount, which a chroot or a container may refuse.
        assert mentions_of_the_checkout(prefix, top / "stripped") == []
        (top / "home").mkdir()
        user = []
        if os.geteuid() == 0:  # becomes one who cannot write to the prefix
            shutil.chown(top / "home", "nobody")
            user = ["setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups"]
        done = on_stack("zink", *user, "env", f"--chdir={top}/home", f"HOME={top}/home", "PATH=/usr/bin",
                        prefix / "bin/interop-suite", "--format", "r8_unorm", "-t", "image_overwrite")
        assert done.returncode == 0, done.stdout + done.stderr
        assert "Applied the known faults" in done.stdout and len(passed(top / "home/results")) > 40
        assert (prefix / "share/interop-suite/piglit.xml.gz").exists()
