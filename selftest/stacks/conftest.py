import pytest
from support import UNITY_BUILD, within


@pytest.fixture(scope="session")
def root():
    done = within(1400, "next-llvmpipe", "true")
    assert done.returncode == 0, done.stderr
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("INTEROP_VM_NO_KVM", "1")  # so that the guests have the same processor on every machine
        yield


@pytest.fixture(scope="session")
def built(root):
    done = within(60, "next-llvmpipe", "cmake", "-B", "build-next", *UNITY_BUILD)
    assert done.returncode == 0, done.stderr
    done = within(900, "next-llvmpipe", "./run_tests.py", "--list")
    assert done.returncode == 0, done.stderr
    return done.stdout.split()
