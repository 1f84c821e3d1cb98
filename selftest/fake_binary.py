#!/usr/bin/env python3
"""Stands in for interop-tests in the runner's tests and benchmark.

FAKE_CASES names a file with one case a line. The last part of a name says how the case behaves;
"fail_then_crash" is one that behaves in two ways. FAKE_REPORTS may name a JSON file with, by case, the reports of its
attempts, which then repeat.
"""
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

CASES = Path(os.environ["FAKE_CASES"])
HOSTILE = "</script><script>document.title='owned'</script> ]]> & \x1b[31m \x00 \uffff\n[[ATTACHMENT|/etc/passwd]]"
PNG = ("89504e470d0a1a0a0000000d4948445200000001000000010802000000907753de"
       "0000000c49444154789c63f8cfc0000003010100c9fe92ef0000000049454e44ae426082")
DAMAGE = []


def log(line):
    with open(CASES.with_suffix(".log"), "a") as file:
        file.write(f"{line}\n")


def first_time(name):
    marker = CASES.with_name(name.replace("/", "-"))
    fresh = not marker.exists()
    marker.touch()
    return fresh


def take_steps(how, steps_fd):
    def last_words(*_):
        os.write(2, b"Mesa: error: GL_INVALID_ENUM in glGetInternalformativ(target)\n"
                    b"interop-tests: ../src/a.c:12: clear: Assertion `layer < 2' failed.\n"
                    b"-- backtrace --\n/lib/libc.so.6(+0x12) abort[0x7f01]\n"
                    b"/my (own)/libdriver.so(+0x34) [0x7f02]\n[0x7f03]\n-- end of backtrace --\n")
        os.kill(os.getpid(), signal.SIGSEGV)

    os.write(steps_fd, f'{how} begins\n{{"step": "gl.blit", "object": {{"type": "image"}}, "steps_taken": 1}}\n'
                       "handover\n".encode())
    if how == "stepcrash":
        last_words()
    if how == "stephang":
        signal.signal(signal.SIGUSR2, last_words)
        time.sleep(600)


def scripted(name):
    reports = json.loads(Path(os.environ["FAKE_REPORTS"]).read_text()).get(name)
    attempt = CASES.with_suffix(".log").read_text().splitlines().count(f"ran {name}") - 1
    return reports and reports[attempt % len(reports)]


def behave(name, pictures):
    if "FAKE_REPORTS" in os.environ and (report := scripted(name)):
        return report
    how = name.rpartition("/")[2]
    if "_then_" in how:
        how = how.split("_then_")[0 if first_time(name) else 1]
    if how == "damage":  # fails, and the next case dies of it
        DAMAGE.append(name)
        return {"verdict": "fail", "message": "wrong data"}
    if DAMAGE or how in ("crash", "poison") or (how == "crashonce" and first_time(name)):
        if how == "poison":
            CASES.with_suffix(".dead").touch()
        os.write(2, b"driver: assertion failed \xff\xfe\n")
        os.kill(os.getpid(), signal.SIGSEGV)
    if how == "orphan":  # a child that keeps the worker's pipes open
        log(f"pid {subprocess.Popen(['sleep', '600'], close_fds=False).pid}")
        os.abort()
    if how == "hang" or (how == "hangonce" and first_time(name)):
        log("hanging")
        time.sleep(600)
    if how == "flood":
        for _ in range(500):
            os.write(2, b"x" * 65536)
    if how == "hostile":
        os.write(1, HOSTILE.encode() + b"\xc3\x28\n" + b'{"verdict": "pass"}\n')
        return {"verdict": "fail", "message": HOSTILE}
    if how in ("fail", "flood") or (how == "flaky" and first_time(name)):
        kinds = ("expected", "actual", "difference") if pictures else ()
        return {"verdict": "fail", "message": f"{name} went wrong\n" + "detail " * 60,
                "pictures": dict.fromkeys(kinds, PNG)}
    if how == "needs" and "FAKE_LACKS" in os.environ:
        api = "gles" if "/gles/" in name else "gl"
        return {"verdict": "skip", "message": f"{api} lacks {os.environ['FAKE_LACKS']}, for {name}"}
    if how == "spent":
        return {"verdict": "fail", "message": "its control lost the device", "spent": True}
    if how in ("skip", "warn", "lost"):
        return {"verdict": how, "message": f"the reason to {how}"}
    return {"verdict": "pass", "message": ""}


def work(reports):
    if CASES.with_suffix(".dead").exists():
        sys.exit("no Vulkan device matches an EGL device")
    log(f"pid {os.getpid()}")
    identity = {"name": os.environ.get("FAKE_DRIVER", "fake"), "driver": os.environ.get("FAKE_VERSION", "1.0"),
                "device_uuid": "d", "driver_uuid": "r"}
    greeting = {"drivers": {"vulkan": identity, "gl": identity}, "handover": "host wait"}
    if "--force-pair" in sys.argv and "FAKE_UUIDS_DIFFER" in os.environ:
        greeting["forced_pair"] = True
    if "FAKE_ONLY_THE_NODE_MATCHES" in os.environ:
        greeting["dma_buf_only"] = True
    if "--no-data" in sys.argv:
        greeting["no_data"] = True
    greeting["libraries"] = [{"path": "/lib/libc.so.6", "build_id": "0c"},
                             {"path": "/opt/libdriver.so", "build_id": os.environ.get("FAKE_BUILD", "ab12")}]
    print(json.dumps(greeting), file=reports)
    for line in open(next((int(word[11:]) for word in sys.argv if word.startswith("--requests=")), 0)):
        request = json.loads(line)
        if "calls" in request:
            os.write(request["calls"], b"vkCreateImage() = VK_SUCCESS\nglClear()\n# failed\nglDeleteTextures()\n")
        log(f"ran {request['case']}")
        if request["case"].endswith("/control"):
            print(json.dumps({"provisional": {"verdict": "fail", "message": "wrong data"}}), file=reports)
            os.abort()
        if "/step" in request["case"]:
            take_steps(request["case"].rpartition("/")[2], request["steps"])
        print(json.dumps(behave(request["case"], request["pictures"])), file=reports)
    if "FAKE_DIES_AT_EXIT" in os.environ:
        os.abort()


def print_catalog():
    groups = {}
    for name in CASES.read_text().split():
        group, _, case = name.partition(".")
        groups.setdefault(group, []).append(case)
    print(json.dumps({"formats": {"R8_UNORM": "R8", "R16G16_SFLOAT": "RG16F", "R16G16B16_UINT": "RGB16UI"},
                      "groups": [{"name": name, "summary": "", "cases": cases,
                                  "rules": [{"source": "Spec", "text": "It works."}]}
                                 for name, cases in groups.items()]}))


if "--catalog" in sys.argv:
    print_catalog()
elif "--list-devices" in sys.argv:
    print(*sys.argv[1:])
else:
    work(open(int(sys.argv[-1]), "w", buffering=1))
