"""accept and --accepted."""
import json
import random
import re

import pytest
from reading import junit_cases, junit_failures
from support import ROOT, results, statuses, stored
from worker_reports import PASS, lacks, raised, report, warns, wrong

from runner.base.errors import CannotRun
from runner.judging.accepted import Gate, load_accepted
from runner.judging.name_sets import condense, expand
from runner.results.record import Frame, Record

TODAY = {"g.gl/passes": PASS, "g.gl/skips": lacks("linear tiling"), "g.gl/warns": warns("it is odd, a little"),
         "g.gl/error": raised("GL_OUT_OF_MEMORY"), "g.gl/data": wrong(step="gl.fetch"),
         "g.gl/corner": wrong(wrong_texels=3), "g.gl/rounds": wrong(damage="off by a small rounding")}
RELEASED = ROOT / "selftest/runner/released/accepted.txt"


def accept(fake, reports, *options):
    fake.scripted(reports)
    fake.run(*options)
    done = fake.tool("accept", fake.out, "--output", "ci/accepted.txt")
    assert done.returncode == 0, done.stderr
    return fake.folder / "ci/accepted.txt"


def unexpected(fake, gate, reports, *options):
    fake.scripted(reports)
    done = fake.run("--accepted", gate, *options)
    names = [line.partition(",")[0] for line in (fake.out / "failures.csv").read_text().split()]
    assert done.returncode == bool(names) and len(junit_failures(fake.out)) <= len(names), done.stdout + done.stderr
    return names


@pytest.mark.parametrize("name, now, title", [
    ("passes", wrong(), "GL reads wrong data"), ("passes", lacks("linear tiling"), "New skip: gl does not list linear"),
    ("passes", warns("it is odd"), "Warning: it is odd"), ("skips", warns("it is odd"), "Warning:"),
    ("skips", wrong(), "GL reads"), ("warns", warns("it is something else"), "Warning: it is something else"),
    ("warns", lacks("it"), "New skip:"), ("warns", wrong(), "GL reads"),
    ("error", raised("no error"), "Changed symptom: a large import does not"), ("error", wrong(), "Changed symptom:"),
    ("data", wrong("Vulkan", step="gl.fetch"), "Changed symptom:"), ("data", wrong(step="gl.blit"), "Changed symptom:"),
    ("corner", wrong(), "Changed symptom:"), ("rounds", wrong(damage="untouched"), "Changed symptom:"),
    ("data", lacks("it"), "Expected to fail, but skips"), ("data", PASS, "Expected to fail, but passes")])
def test_anything_worse_and_a_fix_are_unexpected(fake, name, now, title):
    gate = RELEASED
    assert unexpected(fake, gate, {**TODAY, f"g.gl/{name}": now}) == [f"g.gl/{name}"]
    assert stored(fake.out)["findings"][0]["title"].startswith(title)


def test_what_is_no_worse_is_expected(fake):
    gate = RELEASED
    assert unexpected(fake, gate, TODAY) == []
    assert unexpected(fake, gate, {**TODAY, "g.gl/skips": PASS, "g.gl/warns": PASS,
                                   "g.gl/corner": wrong(wrong_texels=40),
                                   "g.gl/data": wrong(step="gl.fetch", damage="all zero")}) == []
    for part in (["--shard", "2/2"], ["-t", "error"], ["--quick"], ["--skips", fake.file("skips", "passes")]):
        assert unexpected(fake, gate, TODAY, *part) == []


def test_a_later_case_is_judged_on_its_own(fake):
    gate = RELEASED
    assert unexpected(fake, gate, {**TODAY, "g.new/a": PASS, "g.new/b": lacks("it"), "g.new/c": warns("hm"),
                                   "g.new/d": wrong()}) == ["g.new/d"]


def test_many_skips_take_one_line_until_their_group_grows(fake):
    many = {**TODAY, **{f"g.s/{number}": lacks("it") for number in range(200)}}
    gate = accept(fake, many)
    assert gate.read_text().endswith("# These skip.\ng.*,Skip,the others of 207 cases\n")
    assert unexpected(fake, gate, {**many, "g.s/7": warns("hm"), "g.gl/passes": lacks("it")}) == [
        "g.gl/passes", "g.s/7"]
    assert unexpected(fake, gate, {**many, "g.new": warns("hm"), "g.gl/passes": lacks("it")}) == ["g.gl/passes"]


def test_the_file_is_headed_by_titles_and_the_same_from_run_to_run(fake):
    text = accept(fake, TODAY).read_text()
    assert entries(fake.folder / "ci/accepted.txt") == entries(RELEASED)
    assert "# A large import raises GL_OUT_OF_MEMORY, not GL_INVALID_VALUE" in text
    gate = fake.folder / "ci/accepted.txt"
    assert accept(fake, TODAY, "--shuffle", 1, "--accepted", gate).read_text() == text


def test_a_part_of_a_run_updates_only_its_cases(fake):
    gate = accept(fake, TODAY)
    gate.write_text(gate.read_text() + "\n# Mine\nh.*/racy,KnownFlake,read wrong data\n")
    fixed = {**TODAY, "g.gl/error": PASS}
    assert "# Mine\nh.*/racy,KnownFlake" in accept(fake, fixed, "-t", "error").read_text()
    assert unexpected(fake, gate, {**fixed, "g.gl/passes": lacks("it")}) == ["g.gl/passes"]


def test_accept_replaces_no_other_file_and_takes_no_incomplete_run(fake):
    fake.scripted(TODAY)
    fake.run()
    notes = fake.file("notes.txt", "mine\n")
    assert fake.tool("accept", fake.out, "--output", notes).returncode == 2 and notes.read_text() == "mine\n"
    fake.run("-j1", "--max-fails", 1)
    assert "incomplete" in fake.tool("accept", fake.out, "--output", "a").stderr


def test_runs_with_and_without_data_do_not_mix(fake):
    gate = accept(fake, TODAY, "--no-data")
    assert fake.run("--accepted", gate).returncode == 2
    assert unexpected(fake, gate, {**TODAY, "g.gl/error": PASS}, "--no-data") == ["g.gl/error"]


def test_a_resumed_run_keeps_the_gate(fake):
    gate = accept(fake, TODAY)
    fake.scripted({**TODAY, "g.gl/passes": lacks("it")})
    fake.run("-j1", "--max-fails", 1, "--accepted", gate)
    gate.unlink()
    assert fake.run("--resume").returncode == 1
    assert (fake.out / "failures.csv").read_text() == "g.gl/passes,Skip\n" and stored(fake.out)["complete"]


def test_wrong_data_that_comes_back_fails_and_a_single_flake_is_only_shown(fake):
    once, often = fake.scripted({"g.gl/once": [wrong(), *[PASS] * 20], "g.gl/often": [wrong(), *[PASS] * 10]})
    assert fake.run().returncode == 1
    assert statuses(fake.out) == {once: "Flake", often: "Fail"}
    assert results(fake.out)[often]["message"].startswith("It went wrong in 2 of 12 attempts\n")
    fake.scripted({once: [wrong(), *[PASS] * 20]})
    done = fake.run()
    assert done.returncode == 0 and "1 finding in 1 flake:\n 1. Seen once: GL reads wrong data" in done.stdout


def test_a_race_may_pass_or_fail_but_only_with_its_symptom(fake):
    gate = accept(fake, {"g.gl/race": [wrong(), PASS, PASS]})
    assert "g.gl/race,KnownFlake,read wrong data\n" in gate.read_text()
    assert [bool(unexpected(fake, gate, {"g.gl/race": now}))
            for now in (PASS, wrong("Vulkan"), raised("x"), lacks("it"))] == [False, False, True, True]


def test_a_race_outlives_a_run_in_which_it_passes_and_a_lone_flake_is_none(fake):
    accept(fake, {"g.gl/race": [wrong(), PASS, PASS], "g.gl/once": [raised("x"), *[PASS] * 20]})
    gate = accept(fake, {"g.gl/race": PASS, "g.gl/once": PASS})
    assert unexpected(fake, gate, {"g.gl/race": wrong(), "g.gl/once": raised("x")}) == ["g.gl/once"]


@pytest.mark.parametrize("first, second", [
    (wrong(), lacks("it")), ([wrong(step="gl.fetch"), wrong(step="vk.read")], wrong(step="vk.read")),
    ([wrong(), PASS, PASS], warns("hm")), (report("fail", "wrong_answer", "{}", "std::bad_alloc"), PASS)])
def test_the_runs_that_were_accepted_pass_their_gate(fake, first, second):
    for folder, now in (("a", first), ("b", second)):
        fake.scripted({"g.gl/a": now, "g.gl/b": PASS})
        fake.run("--output", folder)
    fake.tool("accept", "a", "b", "--output", "gate")
    assert [unexpected(fake, "gate", {"g.gl/a": now, "g.gl/b": PASS}) for now in (first, second)] == [[], []]


def test_a_known_failure_that_passes_must_not_hide_a_new_one(fake):
    assert unexpected(fake, RELEASED, {"g.gl/data": [PASS, raised("x")]}) == ["g.gl/data"]


def test_a_file_for_other_cases_is_refused(fake):
    fake.scripted({"h.gl/a": PASS})
    assert "would check nothing" in fake.run("--accepted", RELEASED).stderr


def crash(library):
    return Record("crash", "the worker {}", ["was killed by SIGSEGV"], came="SIGSEGV", frames=[Frame(library, "0x1")])


@pytest.mark.parametrize("then, now, same", [
    (crash("/a/libgallium-25.0.so"), crash("/b/libgallium-26.1.so"), True),
    (crash("libgallium.so"), crash("libvulkan_lvp.so"), False),
    (Record("leak", "{} leaked", ["33"]), Record("leak", "{} leaked", ["41"]), True),
    (Record("suspect", "then: {}", ["an error"]), Record("suspect", "then: {}", ["a signal"]), False),
    (Record("wrong_answer", "it is {}", ["0x9595"]), Record("wrong_answer", "it is {}", ["0x0"]), False),
    (Record("wrong_data", step="vk.read"), Record("wrong_data", step="vk.read_copy"), False)])
def test_what_counts_as_the_same_symptom(then, now, same):
    assert now.shows([then.symptom()]) == same


def test_a_block_of_expectations_can_narrow_its_symptom(fake):
    (fake.own_checkout() / "a.csv").write_text(
        "# when gl name: fake\n\n# no-check: it lacks one.\n# symptom of no-check: is due\ng.a,Fail\n"
        "# symptom of these: raised GL_OUT_OF_MEMORY\ng.b,Fail\ng.c,Fail\n")
    fake.scripted({"g.a": raised("no error"), "g.b": raised("no error"), "g.c": raised("GL_OUT_OF_MEMORY")})
    fake.run()
    assert statuses(fake.out) == {"g.a": "ExpectedFail", "g.b": "Fail", "g.c": "ExpectedFail"}


def test_a_case_that_fails_in_one_of_two_runs_is_a_race(fake):
    for folder, now in (("a", PASS), ("b", wrong())):
        fake.scripted({"g.gl/race": now})
        fake.run("--output", folder)
    fake.tool("accept", "a", "b", "--output", "gate")
    assert "g.gl/race,KnownFlake," in (fake.folder / "gate").read_text()


@pytest.mark.parametrize("status, fine", [("Fail", [wrong()]), ("KnownFlake", [wrong(), PASS])])
def test_a_shipped_fault_excuses_only_its_symptom_and_passes_into_the_gate(fake, status, fine):
    (fake.own_checkout() / "a.csv").write_text("# when gl name: fake\n\n# late-wait: it is late.\n"
                                               f"# symptom of late-wait: read wrong data\ng.*,{status}\n")
    fake.scripted({"g.gl/a": raised("no error")})
    assert fake.run().returncode == 1 and "symptom has changed" in results(fake.out)["g.gl/a"]["objection"]
    gate = accept(fake, {"g.gl/a": fine[-1]})
    for now in fine:
        assert unexpected(fake, gate, {"g.gl/a": now}, "--no-expectations") == []


def test_a_shipped_fault_does_not_excuse_a_case_that_was_accepted_as_passing(fake):
    gate = RELEASED
    (fake.own_checkout() / "a.csv").write_text("# when gl name: fake\n\ng.*/passes,Fail\n")
    assert unexpected(fake, gate, {**TODAY, "g.gl/passes": wrong()}) == ["g.gl/passes"]


def test_a_crash_as_the_drivers_shut_down_is_worse_too(fake):
    fake.scripted(TODAY)
    fake.env["FAKE_DIES_AT_EXIT"] = "1"
    done = fake.run("--accepted", RELEASED)
    assert done.returncode == 1 and "the worker was killed by SIGABRT after its last case" in done.stdout
    assert junit_cases(fake.out)["run.exit"].result
    assert fake.tool("merge", "--output", "merged", fake.out).returncode == fake.run("--resume").returncode == 1
    assert fake.run("--accepted", accept(fake, TODAY)).returncode == 0


def test_compare_sees_a_changed_symptom(fake):
    for folder, came in (("old", "GL_OUT_OF_MEMORY"), ("new", "no error")):
        fake.scripted({"g.gl/error": raised(came), "g.gl/data": wrong()})
        fake.run("--output", folder)
    done = fake.tool("compare", "old", "new")
    assert done.returncode == 1
    assert "Regressions: 1\n  g.gl/error: Fail -> Fail, now: a large import raised no error\n" in done.stdout


def test_skips_are_told_by_capability_and_false_premises_by_their_cost(fake):
    premise = report("skip", "premise", "no", capability="it fits")
    fake.scripted({**{f"g.gl/{bits}": lacks("linear tiling", f"R{bits}") for bits in range(30)}, "h.a": premise,
                   "h.b": premise, "h.c": PASS})
    output = fake.run().stdout
    assert "30 of 33 cases skipped for one reason: gl lacks linear tiling\n" in output
    assert "1 false premise cost 2 cases, which skipped:\n  2: that it fits\n" in output


def test_any_set_of_names_comes_back_from_its_lines():
    pick = random.Random(1)
    for _ in range(100):
        names = {f"{pick.choice('gh')}." + "/".join(pick.choices(["a", "bb", "c" * 30], k=pick.randint(1, 4)))
                 for _ in range(pick.randint(1, 120))}
        assert sorted(name for line in condense(names) for name in expand(line)) == sorted(names)


def entries(path):
    gate = Gate(load_accepted(path).lines)
    return {name: (entry.status, [re.findall(r"\w+", each.lower()) for each in entry.symptoms])
            for name in TODAY for entry in [gate.entry(name)]}


@pytest.mark.parametrize("change", [
    lambda text: text.encode("utf-16"), lambda text: text.replace("\n", ",,\r\n").encode("utf-8-sig"),
    lambda text: text.replace(",", ";").encode(), lambda text: text.replace(",", "\t").upper().encode(),
    lambda text: text.replace(",", " , ").replace("{", "{ ").encode(),
    lambda text: re.sub(r"(?m)^g.*", r"\g<0>,checked", text).encode(),
    lambda text: ("Our gate\nname,status,symptom\n" + text).encode(),
    lambda text: "\n".join(sorted(text.splitlines(), reverse=True)).encode(),
    lambda text: re.sub(r"[^,\n]+", r'"\g<0>"', text).encode()])
def test_it_is_read_as_editors_and_spreadsheets_save_it(tmp_path, change):
    (tmp_path / "a").write_bytes(change(RELEASED.read_text()))
    assert entries(tmp_path / "a") == entries(RELEASED)


@pytest.mark.parametrize("text, cause", [
    ("g.{a b,Pass", ":3: a '{' lacks its '}'"), ("g.a},Pass", ":3: a '}' lacks"), ("g.a,Fial,x", ":3: unknown status"),
    ("g.a,Fail", ":3: Fail needs its symptom"), ("g.a", ":3: expected 'name,Status"), ("a b,Pass", ":3: a name has a"),
    ("g." + "{a b}" * 30 + ",Pass", ":3: the braces stand for more"), ("<<<<<<< HEAD", ":3: "),
    ("g.\u00e9,Pass", ":3: 'g.\u00e9' is not a case's name")])
def test_a_bad_line_gets_its_file_line_and_cause(tmp_path, text, cause):
    (tmp_path / "a").write_text(f"# interop-accepted 1\ng.z,Pass\n{text}\n")
    with pytest.raises(CannotRun, match=re.escape(f"{tmp_path}/a{cause}")):
        load_accepted(tmp_path / "a")


@pytest.mark.parametrize("text, cause", [("g.a,Fail\n", "--baseline"), ("# interop-accepted 2\ng.a,Pass", "newer"),
                                         ("# interop-accepted 1\n", "no case")])
def test_other_files_are_refused(tmp_path, text, cause):
    (tmp_path / "a").write_text(text)
    with pytest.raises(CannotRun, match=cause):
        load_accepted(tmp_path / "a")


def test_released_results_can_be_accepted(fake):
    old = ROOT / "selftest/runner/released/results.json"
    assert fake.tool("accept", old, "--output", "gate").returncode == 0
    fake.named(*(each["name"] for each in json.loads(old.read_text())["results"]))
    assert fake.run("--accepted", "gate").returncode == 0


def test_the_examples_use_this_gate_alone():
    for path in (ROOT / "docs/examples").iterdir():
        assert "--accepted" in path.read_text() and not re.search("--(baseline|skips|flakes|no-new)", path.read_text())
