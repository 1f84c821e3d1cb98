import os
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


@pytest.mark.skipif(os.geteuid() != 0, reason="hiding the checkout and changing the user need root")
@pytest.mark.parametrize("make", [install, unpack_deb])
def test_an_installation_stands_alone(make):
    with tempfile.TemporaryDirectory() as name:
        top = Path(name)
        top.chmod(0o755)
        make(top / "first")
        shutil.move(top / "first/usr", top / "moved here")
        (top / "home").mkdir()
        shutil.chown(top / "home", "nobody")
        # The checkout is hidden, and the user cannot write to the prefix.
        script = ('mount -t tmpfs none "$1" && cd "$2/home" && exec setpriv --reuid=nobody --regid=nogroup '
                  '--clear-groups env HOME="$PWD" PATH=/usr/bin "$2/moved here/bin/interop-suite" '
                  '--format r8_unorm -t image_overwrite')
        done = on_stack("zink", "unshare", "--mount", "sh", "-c", script, "sh", ROOT, top)
        assert done.returncode == 0, done.stdout + done.stderr
        assert "Applied the known faults" in done.stdout and len(passed(top / "home/results")) > 40
        assert (top / "moved here/share/interop-suite/piglit.xml.gz").exists()
