"""The suite against each planted fault. These results test the suite, not a driver."""
import csv
import json
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from support import BINARY, on_stack, passed, results, run

pytestmark = pytest.mark.thorough


def listed(name):
    with Path(__file__).with_name(name).open() as listing:
        return {row["name"]: {"verdict": "Fail", "control": "", **row} for row in csv.DictReader(listing)}


HISTORY = listed("planted_history.csv")
FAULTS = listed("planted_faults.csv") | HISTORY | listed("planted_ordering.csv") | listed("planted_commands.csv")
DIAGNOSED = [name for name, fault in FAULTS.items() if fault["control"]]
TESTS_BINARY = os.environ.get("INTEROP_TESTS_BINARY", BINARY)
# By the list's verdict, which is as much as the specifications allow against that behaviour.
DUE = {"Fail": {"Fail", "Crash"}, "Warn": {"Warn"}, "none": set()}
REPORTS = {"Fail", "Crash", "Timeout", "Warn", "Flake"}
CONTROLS = {"sharing": "the fault lies in sharing", "general": "a general fault of GL",
            "none": "the case has no form without sharing"}


@pytest.fixture(scope="module")
def stack():
    """The stack's environment, so that not every run has to check its build."""
    done = on_stack("emulated", "env", "-0")
    assert done.returncode == 0, done.stderr
    return dict(entry.split("=", 1) for entry in done.stdout.split("\0") if entry)


def run_suite(stack, folder, fault, selections, *options):
    return run("./run_tests.py", "--binary", TESTS_BINARY, "--output", folder / "out", *options,
               *(word for selection in selections for word in ("-t", f"^{selection}")),
               env={**stack, "INTEROP_PLANT": fault, "INTEROP_EMULATED_LOG": str(folder / "broken-rules"),
                    "INTEROP_PLANT_STRUCK": str(folder / "struck")})


@pytest.fixture(scope="module")
def planted(request, stack, tmp_path_factory):
    """Gives the folder of a fault's run. Each run has one worker, so "every nth call" repeats."""
    def attempt(name, folder):
        done = run_suite(stack, folder, name, [FAULTS[name]["selection"]], "-j1", "--max-fails", "1")
        assert not (folder / "broken-rules").exists(), (folder / "broken-rules").read_text()
        assert (folder / "out/results.json").exists(), done.stdout + done.stderr
        assert (done.returncode == 1) == bool(findings(folder, DUE["Fail"])), done.stdout + done.stderr
        return folder

    wanted = {item.callspec.params.get("name") for item in request.session.items if hasattr(item, "callspec")}
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        runs = {name: pool.submit(attempt, name, tmp_path_factory.mktemp(name)) for name in FAULTS if name in wanted}
        yield lambda name: runs[name].result()
        pool.shutdown(cancel_futures=True)


def findings(folder, statuses):
    return [result for result in results(folder / "out").values() if result["status"] in statuses]


def line_of(folder, label):
    return findings(folder, DUE["Fail"])[0]["message"].partition(f"\n{label}: ")[2].partition("\n")[0]


@pytest.mark.parametrize("name", [name for name, fault in FAULTS.items() if fault["verdict"] != "none"])
def test_the_fault_is_caught(planted, name):
    assert findings(planted(name), DUE[FAULTS[name]["verdict"]]), f"it escapes: {FAULTS[name]['fault']}"


@pytest.mark.parametrize("name", [name for name, fault in FAULTS.items() if fault["verdict"] != "Fail"])
def test_what_a_correct_driver_may_do_does_not_fail(planted, name):
    assert (planted(name) / "struck").exists()
    assert not findings(planted(name), REPORTS - DUE[FAULTS[name]["verdict"]])


@pytest.mark.parametrize("name", DIAGNOSED)
def test_the_damage_is_named_rightly(planted, name):
    named, due = line_of(planted(name), "Damage"), FAULTS[name]["damage"]
    assert named.startswith(due) if due else not named


@pytest.mark.parametrize("name", DIAGNOSED)
def test_the_control_says_where_the_fault_lies(planted, name):
    assert CONTROLS[FAULTS[name]["control"]] in line_of(planted(name), "Control")


@pytest.mark.parametrize("name", HISTORY)
def test_the_script_shows_the_fault_and_has_no_step_to_spare(stack, planted, tmp_path, name):
    lines = (planted(name) / "out" / findings(planted(name), DUE["Fail"])[0]["script"]).read_text().splitlines()

    def fails(script, fault):
        (tmp_path / "try.script").write_text("\n".join(script))
        done = run(TESTS_BINARY, "--replay", tmp_path / "try.script", env={**stack, "INTEROP_PLANT": fault})
        return done.returncode != 0 and "[ RUN " in done.stdout  # an invalid script does not run

    assert fails(lines, name) and not fails(lines, "")
    assert [lines[at] for at in range(1, len(lines)) if fails(lines[:at] + lines[at + 1:], name)] == []


def test_the_selections_report_nothing_without_a_fault(stack, tmp_path):
    done = run_suite(stack, tmp_path, "", {fault["selection"] for fault in FAULTS.values()})
    assert done.returncode == 0, done.stdout + done.stderr
    assert passed(tmp_path / "out") and not (tmp_path / "broken-rules").exists()
    assert not findings(tmp_path, REPORTS)


def test_an_unknown_name_is_refused_with_the_names_of_the_list(stack, tmp_path):
    done = run_suite(stack, tmp_path, "misspelt", ["api.gl/uuid"])
    assert done.returncode == 2
    known = done.stderr.partition("INTEROP_PLANT: no fault is named 'misspelt'; there are ")[2]
    assert sorted(known.partition("\n")[0].split(", ")) == sorted(FAULTS), done.stderr


def test_a_leak_is_confirmed_in_a_fresh_process(stack):
    """What earlier cases left in a driver must not fail this one."""
    request = json.dumps({"case": "lifetime.gl/bind/image/no_leak"}) + "\n"
    done = run(TESTS_BINARY, "--worker", "1", input=request * 2, env={**stack, "INTEROP_PLANT": "gl-import-leaks-fd"})
    _greeting, report = map(json.loads, done.stdout.splitlines())
    assert (report["verdict"], report["spent"]) == ("fail", True)
