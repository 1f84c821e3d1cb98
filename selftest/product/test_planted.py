"""The suite against each fault of planted_faults.csv. These results test the suite, not a driver."""
import csv
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from support import BINARY, on_stack, passed, results, run

with Path(__file__).with_name("planted_faults.csv").open() as listing:
    FAULTS = {row["name"]: row for row in csv.DictReader(listing)}
DIAGNOSED = [name for name, fault in FAULTS.items() if fault["control"]]
TESTS_BINARY = os.environ.get("INTEROP_TESTS_BINARY", BINARY)
FOUND = {"Fail", "Crash"}
CONTROLS = {"sharing": "the fault lies in sharing", "none": "the case has no form without sharing"}


@pytest.fixture(scope="module")
def stack():
    """The stack's environment, so that not every run has to check its build."""
    done = on_stack("emulated", "env", "-0")
    assert done.returncode == 0, done.stderr
    return dict(entry.split("=", 1) for entry in done.stdout.split("\0") if entry)


def run_suite(stack, folder, fault, selections, *options):
    return run("./run_tests.py", "--binary", TESTS_BINARY, "--output", folder / "out", *options,
               *(word for selection in selections for word in ("-t", f"^{selection}")),
               env={**stack, "INTEROP_PLANT": fault, "INTEROP_EMULATED_LOG": str(folder / "broken-rules")})


@pytest.fixture(scope="module")
def planted(stack, tmp_path_factory):
    """Gives a fault's first finding, or None. Each run has one worker, so "every nth call" repeats."""
    def attempt(name, folder):
        done = run_suite(stack, folder, name, [FAULTS[name]["selection"]], "-j1", "--max-fails", "1")
        if (folder / "broken-rules").exists() or done.returncode not in (0, 1):  # not for xfail to excuse
            raise RuntimeError(f"a rule was broken, or nothing ran:\n{done.stdout}{done.stderr}")
        found = [result for result in results(folder / "out").values() if result["status"] in FOUND]
        return found[0] if found and done.returncode == 1 else None

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        runs = {name: pool.submit(attempt, name, tmp_path_factory.mktemp(name)) for name in FAULTS}
        yield lambda name: runs[name].result()
        pool.shutdown(cancel_futures=True)


def failing_if(column, names):
    """The column holds the reason for a known shortcoming of the suite."""
    return [pytest.param(name, marks=pytest.mark.xfail(bool(FAULTS[name][column]), reason=FAULTS[name][column],
                                                       strict=True, raises=AssertionError)) for name in names]


def line_of(result, label):
    return result["message"].partition(f"\n{label}: ")[2].partition("\n")[0]


@pytest.mark.parametrize("name", failing_if("escapes", FAULTS))
def test_the_fault_is_caught(planted, name):
    assert planted(name), f"it escapes: {FAULTS[name]['fault']}"


@pytest.mark.parametrize("name", failing_if("misdiagnosed", DIAGNOSED))
def test_the_damage_is_named_rightly(planted, name):
    named, due = line_of(planted(name), "Damage"), FAULTS[name]["damage"]
    assert named.startswith(due) if due else not named


@pytest.mark.parametrize("name", DIAGNOSED)
def test_the_control_blames_sharing_where_it_can_run(planted, name):
    assert CONTROLS[FAULTS[name]["control"]] in line_of(planted(name), "Control")


def test_the_selections_report_nothing_without_a_fault(stack, tmp_path):
    done = run_suite(stack, tmp_path, "", {fault["selection"] for fault in FAULTS.values()})
    assert done.returncode == 0, done.stdout + done.stderr
    assert passed(tmp_path / "out") and not (tmp_path / "broken-rules").exists()
    assert not {result["status"] for result in results(tmp_path / "out").values()} & {*FOUND, "Flake"}


def test_an_unknown_name_is_refused_with_the_names_of_the_list(stack, tmp_path):
    done = run_suite(stack, tmp_path, "misspelt", ["api.gl/uuid"])
    assert done.returncode == 2
    known = done.stderr.partition("INTEROP_PLANT: no fault is named 'misspelt'; there are ")[2]
    assert sorted(known.partition("\n")[0].split(", ")) == sorted(FAULTS), done.stderr
