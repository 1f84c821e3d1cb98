"""Findings in the terminal, in the files and in the other commands."""
import json
import re

from reading import page
from support import ROOT, stored


def with_two_faults(fake):
    return fake.named(*(f"g.{name}/gl/{way}" for name in ("R8_UNORM", "R16G16_SFLOAT", "R16G16B16_UINT")
                        for way in ("draw/pass", "blit/fail")), "h.gl/crash")


def test_the_terminal_ends_with_them_and_results_json_has_them(fake):
    names = with_two_faults(fake)
    lines = fake.run().stdout.splitlines()
    first, second = stored(fake.out)["findings"]
    assert (first["cases"], second["cases"]) == (sorted(names[1::2]), names[-1:])
    assert lines[-7:-1] == ["2 findings in 4 unexpected results:", f" 1. {first['title']} [3 cases]",
                            "    Where: every case in g with blit that ran; without blit, 3 of 3 pass",
                            "    Simplest: g.R8_UNORM/gl/blit/fail", " 2. Crash (SIGSEGV) with crash [1 case]",
                            "    Case: h.gl/crash"]
    assert first["summary"].startswith("3 cases: every case in g with blit that ran; ")


def test_many_fit_on_one_screen(fake):
    fake.named(*(f"{group}.gl/fail" for group in "abcdefghijklmnopqrstuvwxyz"))
    fake.run()
    data = stored(fake.out)
    for result in data["results"]:
        result["message"] = f"{result['name'][0]} is wrong " * 30
    (fake.out / "results.json").write_text(json.dumps(data))
    fake.env.update(COLUMNS="80", LINES="24")
    screen = fake.tool("merge", "--output", "m", fake.out).stdout.partition("26 findings in 26 ")[2].splitlines()
    assert len(screen) < 24 and max(map(len, screen)) < 80
    assert "... and 13 smaller ones, with 13 cases" in screen


def test_a_run_without_surprises_has_none(fake):
    name, _ = fake.cases("fail", "pass")
    done = fake.run("--baseline", fake.file("b", f"{name},Fail"))
    assert stored(fake.out)["findings"] == [] and "finding" not in done.stdout
    done = fake.tool("report", fake.out)
    assert (done.returncode, done.stdout) == (0, "") and "no unexpected results" in done.stderr


def test_merged_shards_have_the_findings_of_the_whole(fake):
    with_two_faults(fake)
    for shard in "12":
        fake.run("--shard", f"{shard}/2", "--output", shard)
    fake.run()
    assert "2 findings in 4" in fake.tool("merge", "--output", "m", "1", "2").stdout
    assert stored(fake.folder / "m")["findings"] == stored(fake.out)["findings"]


def test_compare_groups_only_the_regressions(fake):
    fake.named("h.gl/crash")
    fake.run("--output", "old")
    with_two_faults(fake)
    fake.run()
    tail = fake.tool("compare", "old", fake.out).stdout.partition("1 finding in 3 regressions:\n")[2]
    assert tail.startswith(" 1. ") and "[3 cases]\n    Where: every case in g with blit " in tail


def test_the_page_opens_on_them_and_lists_their_cases(fake):
    with_two_faults(fake)
    fake.run()
    dom = page(fake.out, "finding=2")
    assert dom.index(">2 findings<") < dom.index("<b>Crash (SIGSEGV)") < dom.index('<table id="matrix"')
    assert re.findall(r"</span>(\S+)</summary>", dom) == ["h.gl/crash"]


def test_a_documented_fault_is_linked_and_keeps_its_status(fake):
    shipped = fake.own_checkout()
    (shipped / "other.csv").write_text("# when gl name: other\n\n# bad-blit: it forgets.\n"
                                       "# symptom of bad-blit: nothing | went wrong\ng.*/blit/*,Fail\n")
    with_two_faults(fake)
    done = fake.run()
    assert done.returncode == 1 and "3 Fail" in done.stdout
    assert "    Looks like docs/driver-faults.md#bad-blit\n" in done.stdout
    assert f'href="{fake.root.as_uri()}/docs/driver-faults.md#bad-blit"' in page(fake.out)
    assert "`it forgets.`" in fake.tool("report", fake.out).stdout


def test_the_report_has_what_a_tracker_needs(fake):
    with_two_faults(fake)
    fake.run()
    text = fake.tool("report", "--finding", 1, fake.out).stdout
    assert re.findall("^#+ (\\w+)", text, re.MULTILINE) == ["Finding", "Drivers", "Rule", "Symptom", "Scope", "To"]
    for part in ("- GL: `fake; 1.0`", "- `Spec: It works.`", "- 3 cases: ", "-t '^g.R8_UNORM/gl/blit/fail$'\n```"):
        assert part in text
    assert fake.tool("report", "--finding", 3, fake.out).returncode == 2


def test_the_report_has_a_sequences_script(fake):
    fake.cases("fail")
    fake.run()
    data = stored(fake.out)
    data["results"][0]["script"] = "scripts/a.script"
    (fake.out / "results.json").write_text(json.dumps(data))
    (fake.out / "scripts").mkdir()
    (fake.out / "scripts/a.script").write_text("one step\nanother\n")
    assert fake.tool("report", fake.out).stdout.endswith(" --replay`:\n\n```text\none step\nanother\n```\n")


def test_a_drivers_text_stays_code_in_the_report(fake):
    fake.cases("fail")
    fake.run(env={"FAKE_DRIVER": "`` <b>EVIL</b>\n/close EVIL"})
    data = stored(fake.out)
    data["results"][0].update(message="` @EVIL [EVIL](x)\n```\n# EVIL", output="````\n/close EVIL")
    (fake.out / "results.json").write_text(json.dumps(data))
    text = fake.tool("report", fake.out).stdout
    # As CommonMark finds fenced blocks, and then code spans.
    prose = re.sub(r"(?ms)^(`{3,})\w*\n.*?^ {0,3}\1`*$", "", text)
    prose = re.sub(r"(?<!`)(`+)(?!`).+?(?<!`)\1(?!`)", "", prose)
    assert text.count("EVIL") > 8 and "EVIL" not in prose and "### To reproduce" in prose


def test_released_results_can_be_reported(fake):
    released = (ROOT / "selftest/runner/released/results.json").read_text()
    done = fake.tool("report", fake.file("old.json", released.replace('"status": "ExpectedFail"', '"status": "Fail"')))
    assert done.returncode == 0 and "## Finding 1" in done.stdout and "--describe" in done.stdout
