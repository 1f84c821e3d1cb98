import re

import junitparser
from reading import junit_cases, page
from support import results, stored

from runner.results.output_folder import MOST_PICTURED_CASES, OutputFolder
from runner.reports.files import write_reports
from runner.results.result import Result, RunInfo, Status


def test_junit_through_another_parser(fake):
    names = fake.cases("pass", "fail", "crash", "hang", "skip", "fail", "warn")
    fake.run("--timeout", 2, "--baseline", fake.file("b", f"{names[5]},Fail"))
    cases = junit_cases(fake.out)
    assert [[type(each).__name__ for each in cases[name].result] for name in names] == [
        [], ["Failure"], ["Error"], ["Error"], ["Skipped"], ["Skipped"], []]
    report = junitparser.JUnitXml.fromfile(str(fake.out / "junit.xml"))
    assert (report.tests, report.failures, report.errors) == (7, 1, 2)
    assert f"-t '^{names[1]}$'" in cases[names[1]].result[0].text
    attached = re.findall(r"^\[\[ATTACHMENT\|(.*)]]$", cases[names[1]].system_out, re.MULTILINE)
    assert [(fake.folder / path).read_bytes()[1:4] for path in attached] == [b"PNG"] * 3
    assert attached[0].endswith(".difference.png")


def test_results_json(fake):
    fake.cases("pass")
    fake.run()
    data = stored(fake.out)
    assert (data["format_version"], data["handover"], data["drivers"]["gl"]["name"]) == (1, "host wait", "fake")


def test_pictures_are_capped(fake):
    fake.cases(*["fail"] * (MOST_PICTURED_CASES + 10))
    fake.run()
    assert len(list((fake.out / "pictures").iterdir())) == 3 * MOST_PICTURED_CASES


def test_a_drivers_text_stays_text(fake):
    name, = fake.cases("hostile")
    done = fake.run(env={"FAKE_DRIVER": '<img src=x> "\x07'})
    assert done.returncode == 1 and "\x1b" not in done.stdout
    case = junit_cases(fake.out)[name]
    for text in (case.result[0].text, results(fake.out)[name]["output"]):
        assert r"</script> ]]> & \x1b[31m \x00 \uffff" in text and r"\xc3(" in text
    assert case.system_out is None
    dom = page(fake.out)
    assert "<title>interop-suite results" in dom
    assert "&lt;/script&gt;&lt;script&gt;" in dom and "&lt;img src=x&gt;" in dom


def test_the_page_shows_and_filters(fake):
    fake.named("a.R8_UNORM/optimal/gl/pass", "a.R8_UNORM/optimal/gles/fail", "b.R8_UNORM/linear/gl/skip")
    fake.run()
    dom = page(fake.out)
    assert re.search(r'<td class="bad first"[^>]*>1/2<', dom)
    assert dom.partition('<div id="list">')[2].count('<img src="data:image/png') == 3
    assert "<td>the reason to skip</td>" in dom and "-t '^a.R8_UNORM/optimal/gles/fail$'" in dom
    assert re.findall(r"</span>(\S+)</summary>", page(fake.out, "api=gl&group=a")) == ["a.R8_UNORM/optimal/gl/pass"]


def test_a_hundred_thousand_failures_fit(tmp_path):
    with OutputFolder(tmp_path / "out") as folder:
        journal = folder.begin({})
        for i in range(100_000):
            journal.add(Result(f"group{i % 9}.R{i % 70}_UNORM/optimal/gl/variant{i}", Status.FAIL, 0, f"<{i}>" * 60))
        write_reports(folder, journal, RunInfo({}, "host wait", 100_000, "run"))
    assert (folder.path / "junit.xml").stat().st_size < 30_000_000
    assert len(junit_cases(folder.path)) == 100_000
    dom = page(folder.path)
    assert "100000 cases" in dom and dom.partition('<div id="list">')[2].count("<details") == 100
