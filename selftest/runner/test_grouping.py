"""Findings of made-up drivers, whose faults no file documents."""
import dataclasses
import itertools
import random
import re

import pytest
from support import ROOT

from runner.findings.finding import find
from runner.judging.known_faults import load_faults
from runner.results.record import Frame, Record
from runner.results.result import Result, Status

FORMATS = ("R8_UINT", "R8G8B8A8_UNORM", "R16G16_SFLOAT", "D16_UNORM", "BC1_RGB_UNORM_BLOCK")


def matrix(group, **axes):
    return {f"{group}.{'/'.join(words)}": dict(zip(axes, words)) for words in itertools.product(*axes.values())}


CASES = matrix("shape", format=FORMATS, tiling=("optimal", "linear"), api=("gl", "gles"),
               shape=("2d", "3d", "2d_ms4", "2d_array_ms4"), writer=("draw", "blit", "copy"))
OPERATIONS = matrix("operation", format=("R8G8B8A8_UNORM", "R8G8B8A8_SRGB"), api=("gl", "gles"),
                    operation=("gl_store", "gl_blit", "gl_clear", "vk_fill"), shape=("2d", "3d", "2d_ms4"))
WRONG = Record("wrong_data", api="GL", control="sharing")
REFUSED = Record("refusal", api="GL", call="import", came="GL_OUT_OF_MEMORY")
IMAGE = {"type": "image", "format": "R8G8B8A8_UNORM", "tiling": "optimal", "shape": "2d"}


def results(faults, cases=CASES, skipped="$^"):
    """A case fails with the record of the first pattern that it matches. No message says anything."""
    for name, parameters in sorted(cases.items()):
        record = next((each for pattern, each in faults.items() if re.search(pattern, name)), None)
        if re.search(skipped, name) or not record:
            yield Result(name, Status.SKIP if re.search(skipped, name) else Status.PASS, parameters=parameters)
            continue
        described = {**IMAGE, **{key: parameters[key] for key in IMAGE if key in parameters}}
        yield Result(name, Status.FAIL, parameters=parameters, record=dataclasses.replace(record, object=described))


def findings(*arguments, **options):
    found = find(results(*arguments, **options))
    assert [each.title for each in found if len(each.title) > 100 or re.search(r"\.\.\.|\*", each.title)] == []
    return found


def test_a_finding_says_what_its_cases_have_and_their_neighbours_lack():
    only, = findings({r"\.R.*_ms4": REFUSED})
    assert only.title == "GL refuses to import multisample colour images (GL_OUT_OF_MEMORY)"
    assert only.scope == "every case in shape with multisample images and colour formats that ran"
    assert only.neighbours == "without multisample images, 72 of 72 pass; without colour formats, 48 of 48 pass"
    assert only.simplest == "shape.R8G8B8A8_UNORM/optimal/gl/2d_ms4/blit"
    assert only.nearest_pass == "shape.R8G8B8A8_UNORM/optimal/gl/2d/blit"


def test_one_refusal_is_one_finding_whichever_case_meets_it():
    cases = {**CASES, **matrix("semaphore", api=("gl",), variant=("ping_pong", "error")),
             **matrix("history", number=("001", "002"))}
    only, = findings({r"\.R.*/optimal/|^semaphore|^history": REFUSED}, cases)
    assert only.title == "GL refuses to import optimal colour images (GL_OUT_OF_MEMORY)"
    assert only.simplest == "shape.R8G8B8A8_UNORM/optimal/gl/2d/blit"


def test_the_simplest_case_takes_the_fewest_steps():
    only, = findings({"R8_UINT/linear/gles/3d/draw": dataclasses.replace(WRONG, steps_taken=3),
                      "/3d/": dataclasses.replace(WRONG, steps_taken=5)})
    assert only.simplest == "shape.R8_UINT/linear/gles/3d/draw"


def test_it_says_every_only_if_none_passed():
    only, = findings({r"^(?!.*R8_UINT/linear/gl/3d/draw).*/3d/": WRONG})
    assert only.scope == "among the 60 cases in shape with 3d images that ran, of which 1 pass"


def test_skips_are_no_evidence():
    only, = findings({"/3d/": WRONG}, skipped="/2d")
    assert (only.scope, only.neighbours, only.nearest_pass) == ("every case in shape that ran", "", "")


def test_wrong_data_with_two_scopes_is_two_findings():
    assert [each.title for each in findings({"/3d/": WRONG, "/linear/.*/2d/blit": WRONG})] == [
        "GL reads wrong data from 3D images", "GL reads wrong data from linear images after blit"]


def test_a_small_fault_is_not_lost_in_a_large_one_with_its_symptom():
    assert [len(each.cases) for each in findings({"/3d/": WRONG, "R8_UINT/.*/2d/blit": WRONG})] == [60, 4]


def test_one_scope_with_two_readers_is_one_finding():
    only, = findings({"/3d/draw": dataclasses.replace(WRONG, api="Vulkan"), "/3d/": WRONG})
    assert only.symptom == "in 40, GL read wrong data; in 20, Vulkan read wrong data; unshared objects are right"


def crash(offset, **facts):
    return Record("crash", "the worker {}", ["was killed by SIGSEGV"], came="SIGSEGV",
                  frames=[Frame("/lib/libc.so.6", "0x1"), Frame("/lib/libx.so", offset)], **facts)


def test_crashes_go_by_their_place_or_their_assertion():
    found = findings({"/3d/|/2d/copy": crash("0x10"), "/2d_ms4/blit": crash("0x20"),
                      "/2d_ms4/copy": crash("0x20", assertion="a.c:1: clear: Assertion `*p' failed.")})
    assert [(len(each.cases), each.title.partition(" on ")[0]) for each in found] == [
        (80, "Crash (SIGSEGV) in libx.so"), (20, "Crash (SIGSEGV) in libx.so after blit"),
        (20, "An assertion fails in clear after copy")]


@pytest.mark.parametrize("values, title", [
    ([("0x95", "0x96")] * 2, "The type is 0x95, not 0x96"),
    ([("0x95", "0x96"), ("0x1", "0x96")], "is one value, not 0x96"),
    ([("3", "A"), ("12", "A")], "The type is 3 to 12, not A"), ([("long " * 40, "A")] * 2, "The type is long long")])
def test_a_title_prints_a_shared_value_and_words_around_one_that_varies(values, title):
    only, = findings({api: Record("wrong_answer", "the type is {}, not {}", list(each))
                      for api, each in zip(("/gl/", "/gles/"), values)})
    assert title in only.title


def test_failures_without_a_pattern_stay_together():
    cases = matrix("history", number=[f"{i:03}" for i in range(500)])
    only, = findings({"|".join(random.Random(1).sample(sorted(cases), 40)): WRONG}, cases)
    assert only.scope == "among the 500 cases in history that ran, of which 460 pass"


def test_each_failure_is_in_one_finding_however_many_symptoms_there_are():
    words = map("".join, itertools.product("abcdefg", repeat=3))
    found = findings({f"{name}$": Record("wrong_answer", word) for name, word in zip(CASES, words)})
    assert sorted(name for finding in found for name in finding.cases) == sorted(CASES)
    sizes = [len(finding.cases) for finding in found]
    assert sizes == sorted(sizes, reverse=True) and len(found) <= 101


def test_no_rule_names_a_group_of_cases():
    faults = {"gl_store": WRONG, "SRGB/gl/gl_blit/2d$": WRONG, "vk_fill/3d": REFUSED}
    renamed = {name.replace("operation.", "other."): each for name, each in OPERATIONS.items()}
    assert [each.title for each in findings(faults, renamed)] == [each.title for each in findings(faults, OPERATIONS)]


@pytest.mark.parametrize("pattern, came, tags", [
    ("/cube/", "GL_OUT_OF_MEMORY", ["zink-cube"]), ("/cube/", "GL_INVALID_ENUM", []),
    ("R8_UINT.*/cube/", "GL_OUT_OF_MEMORY", [])])
def test_a_documented_fault_needs_its_symptom_and_most_of_its_cases(pattern, came, tags):
    cases = matrix("image_shape", format=FORMATS, api=("gl",), shape=("2d", "cube"), direction=("to_gl",))
    cases.update(matrix("buffer", api=("gl",), size=[f"{size}_bytes" for size in range(20)]))
    only, = findings({pattern: Record("refusal", "the import raised {}", [came], came=came)}, cases)
    assert [like["tag"] for like in only.looks_like] == tags


def test_every_tag_has_a_symptom_and_a_section():
    faults = load_faults(ROOT / "expectations")
    assert len(faults) > 20
    assert {fault.tag for fault in faults if not fault.symptoms} == set(), "add '# symptom of TAG: TEXT'"
    sections = re.findall(r"^## (.*)", (ROOT / "docs/driver-faults.md").read_text(), re.MULTILINE)
    assert {fault.tag for fault in faults} <= set(sections)
    assert not [fault.tag for fault in faults if "symptom of" in fault.cause]


def sequence(number, *lines, **facts):
    script = "\n".join(("interop-script 1", *lines, "vk.read a"))
    return Result(f"history.gl/{number:03}", Status.FAIL, parameters={"api": "gl", "number": f"{number:03}"},
                  record=dataclasses.replace(WRONG, **{"script": script, "shrunk": True, **facts}))


def test_sequences_are_sorted_by_their_shrunk_scripts():
    image = "image a R8_UNORM 2d 8x8"
    found = find([sequence(0, image, "gl.clear a x=1", "gl.upload a"),
                  sequence(1, image, "vk.copy a", "gl.clear_layers a", "gl.blit a"),
                  sequence(2, image, "gl.clear a y=2", "gl.copy a"),
                  sequence(3, image, "gl.clear a masked=3"),
                  sequence(4, image, "gl.clear a", control="general"),
                  sequence(5, image, "gl.clear a", shrunk=False)])
    assert {each.title.partition("data")[2]: [name[-1] for name in each.cases] for each in found} == {
        " in sequences with gl.clear": ["0", "1", "2"], " in sequences with masked gl.clear": ["3"],
        " in sequences with gl.clear (also unshared)": ["4"], "": ["5"]}


def test_a_sequence_joins_named_cases_only_with_their_operation_and_object():
    joined, apart = find([sequence(0, "image a R8_UNORM 3d 8x8x2", "gl.store a"),
                          sequence(1, "image a R8_UNORM 2d 8x8", "gl.store a"),
                          *results({"gl_store/3d": WRONG}, OPERATIONS)])
    assert "history.gl/000" in joined.cases and joined.simplest.startswith("operation.")
    assert apart.cases == ["history.gl/001"]


def test_released_messages_give_the_same_kinds_of_finding():
    script = "\nScript (shrunk from 9 steps; --replay x):\n  interop-script 1\n  gl.clear a masked=1"
    messages = {
        "a.R8_UINT/gl": "giving imported memory at offset 0 to GL_R8UI (R8_UINT 67x37) raised GL_OUT_OF_MEMORY",
        "a.D16_UNORM/gl": "Fail, and Crash when run again\ngiving imported memory to it raised GL_OUT_OF_MEMORY",
        "b.gl/a": "the worker was killed by SIGSEGV\nBacktrace:\n  /l/libc.so.6(+0x1)\n  /l/libx.so(+0x2)",
        "history.gl/images/001": f"Vulkan read wrong data from it\nDamage: all zero: so{script}"}
    found = find(Result(name, Status.FAIL, message=text) for name, text in messages.items())
    assert [each.title for each in found] == [
        "GL refuses to import memory (GL_OUT_OF_MEMORY)", "Crash (SIGSEGV) in libx.so",
        "Vulkan reads wrong data in sequences with masked gl.clear (all zero)"]
