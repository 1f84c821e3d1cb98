"""Reads the reports as other programs do."""
import junitparser
from support import chromium


def junit_cases(folder):
    return {case.name: case for suite in junitparser.JUnitXml.fromfile(str(folder / "junit.xml")) for case in suite}


def page(folder, fragment=""):
    """The document after its script has run, without the script and its data."""
    dom = chromium(folder.parent / "profile", "--dump-dom", f"file://{folder}/index.html#{fragment}").stdout
    return dom.partition('<script id="data"')[0]


def failures(folder):
    return (folder / "failures.csv").read_text().split()


def junit_failures(folder):
    """Their types. The totals must agree."""
    types = [each.type for case in junit_cases(folder).values() for each in case.result
             if isinstance(each, junitparser.Failure)]
    assert junitparser.JUnitXml.fromfile(str(folder / "junit.xml")).failures == len(types)
    return types


def junit_properties(folder):
    suite = next(iter(junitparser.JUnitXml.fromfile(str(folder / "junit.xml"))))
    return {each.name: each.value for each in suite.properties()}
