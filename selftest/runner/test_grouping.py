"""Findings of made-up drivers, whose faults no file documents."""
import itertools
import random
import re

import pytest
from support import ROOT

from runner.findings.documented import load_faults
from runner.findings.finding import find
from runner.results.result import Result, Status

FORMATS = ("R8_UINT", "R8G8B8A8_UNORM", "R16G16_SFLOAT", "D16_UNORM", "BC1_RGB_UNORM_BLOCK")
NAMES = [f"shape.{'/'.join(parts)}" for parts in itertools.product(
    FORMATS, ("optimal", "linear"), ("gl", "gles"), ("2d", "3d", "2d_ms4", "2d_array_ms4"), ("draw", "blit", "copy"))]
WRONG = "GL read wrong data from the image (R8_UINT linear 2D 67x37): 3 of 2479 texels are wrong"


def findings(faults, names=NAMES, skipped="$^"):
    """A case fails with the message of the first pattern that it matches."""
    def result(name):
        if re.search(skipped, name):
            return Result(name, Status.SKIP)
        message = next((text for pattern, text in faults.items() if re.search(pattern, name)), None)
        return Result(name, Status.PASS) if message is None else Result(name, Status.FAIL, message=message)

    return find(map(result, sorted(names)))


def test_a_finding_says_what_its_cases_have_and_their_neighbours_lack():
    only, = findings({r"\.R.*_ms4": "importing 4096 bytes as GL_RG16F raised GL_OUT_OF_MEMORY"})
    assert only.summary == (
        "72 cases: every shape case with a colour format and a multisample image that ran; "
        "importing ... bytes as ... raised GL_OUT_OF_MEMORY; "
        "without a colour format all 48 pass, without a multisample image all 72 pass")
    assert only.simplest == "shape.R8G8B8A8_UNORM/optimal/gl/2d_ms4/blit"
    assert only.nearest_pass == "shape.R8G8B8A8_UNORM/optimal/gl/2d/blit"


def test_it_says_every_only_if_none_passed():
    only, = findings({r"^(?!.*R8_UINT/linear/gl/).*/3d/": WRONG})
    assert only.scope == "among the shape cases with 3d (60 ran, 3 passed)"


def test_skips_are_no_evidence():
    only, = findings({"/3d/": WRONG}, skipped="/2d")
    assert (only.scope, only.neighbours, only.nearest_pass) == ("every shape case that ran", "", "")


def test_one_symptom_with_two_scopes_is_two_findings():
    first, second = findings({"/3d/": WRONG, "/linear/.*/2d/blit": WRONG})
    assert (first.scope, second.scope) == ("every shape case with 3d that ran",
                                           "every shape case with 2d, blit and linear that ran")


def test_a_small_fault_is_not_lost_in_a_large_one_with_its_symptom():
    assert [len(each.cases) for each in findings({"/3d/": WRONG, "R8_UINT/.*/2d/blit": WRONG})] == [60, 4]


def test_one_scope_with_two_readers_is_one_finding():
    only, = findings({"/3d/draw": WRONG.replace("GL", "Vulkan"), "/3d/": WRONG})
    assert only.symptom == "in 40, GL read wrong data; in 20, Vulkan read wrong data"


def test_crashes_go_by_their_place():
    crash = ("the worker was killed by SIGSEGV\nLibrary: libx.so, which called libc.so.6\nBacktrace:\n"
             "  /lib/libc.so.6(+0x1)\n  /lib/libx.so(+{})")
    first, second = findings({"/3d/|/2d/copy": crash.format("0x10"), "/2d_ms4/blit": crash.format("0x20")})
    assert (len(first.cases), len(second.cases)) == (80, 20)
    assert first.symptom == second.symptom == "the worker was killed by SIGSEGV in libx.so"


def test_failures_without_a_pattern_stay_together():
    names = [f"history.gl/s{i:04}" for i in range(500)]
    only, = findings({"|".join(random.Random(1).sample(names, 40)): WRONG}, names)
    assert only.scope == "among the history cases (500 ran, 460 passed)"


def test_sequences_join_the_named_cases_that_have_their_error():
    names = [*NAMES, *(f"history.gl/{i:03}" for i in range(40))]
    only, = findings({"/3d/|history.*[012]$": "the import raised GL_OUT_OF_MEMORY"}, names)
    assert len(only.cases) == 72


def test_each_failure_is_in_one_finding_however_many_symptoms_there_are():
    words = map("".join, itertools.product("abcdefg", repeat=3))
    found = findings({f"{name}$": word for name, word in zip(NAMES, words)})
    assert sorted(name for finding in found for name in finding.cases) == sorted(NAMES)
    sizes = [len(finding.cases) for finding in found]
    assert sizes == sorted(sizes, reverse=True) and len(found) <= 101


CUBES = [f"image_shape.{name}/optimal/gl/{shape}/to_gl" for name in FORMATS for shape in ("2d", "cube")]


@pytest.mark.parametrize("faults, tags", [
    ({"/cube/": "the import raised GL_OUT_OF_MEMORY"}, ["zink-cube"]),
    ({"/cube/": "the import raised GL_INVALID_ENUM"}, []),
    ({"R8_UINT.*/cube/": "the import raised GL_OUT_OF_MEMORY"}, []),
])
def test_a_documented_fault_needs_its_symptom_and_most_of_its_cases(faults, tags):
    only, = findings(faults, [*CUBES, *(f"buffer.gl/{size}_bytes" for size in range(20))])
    assert [like["tag"] for like in only.looks_like] == tags


def test_every_tag_has_a_symptom_and_a_section():
    faults = load_faults(ROOT / "expectations")
    assert len(faults) > 20
    assert {fault.tag for fault in faults if not fault.symptoms} == set(), "add '# symptom of TAG: TEXT'"
    sections = re.findall(r"^## (.*)", (ROOT / "docs/driver-faults.md").read_text(), re.MULTILINE)
    assert {fault.tag for fault in faults} <= set(sections)
    assert not [fault.tag for fault in faults if "symptom of" in fault.cause]


OPERATIONS = [f"operation.{name}/optimal/gl/op_{letter}/{shape}/alone" for name, letter, shape in itertools.product(
    ("R8G8B8A8_UNORM", "R8G8B8A8_SRGB"), "abcdefghijklmnopqrstuvwxyz", ("2d", "3d", "2d_ms4"))]


def test_scattered_operations_are_apart_unless_their_shape_joins_them():
    found = findings({"UNORM/.*op_a/2d/|SRGB/.*op_b/3d/": WRONG, "UNORM/.*op_c/2d_ms4": WRONG,
                      "SRGB/.*op_d/2d_ms4": WRONG.replace("GL", "Vulkan")}, OPERATIONS)
    assert sorted(sorted(re.search("op_(.)", name)[1] for name in each.cases) for each in found) == [
        ["a"], ["b"], ["c", "d"]]


def sequence(number, *lines, control="the same operations", remark="shrunk from 30 steps"):
    script = "".join(f"\n  {line}" for line in ("interop-script 1", *lines, "vk.read a"))
    return Result(f"history.gl/images/{number:03}", Status.FAIL,
                  message=f"{WRONG}\nControl: {control}\nScript ({remark}; --replay x):{script}")


def test_sequences_are_sorted_by_their_shrunk_scripts():
    image = "image a R8_UNORM 2d 8x8"
    found = find([sequence(0, image, "gl.clear a x=1", "gl.upload a"),
                  sequence(1, image, "vk.copy a", "gl.clear_layers a", "gl.blit a"),
                  sequence(2, image, "gl.clear a y=2", "gl.copy a"),
                  sequence(3, image, "gl.clear a masked=3"),
                  sequence(4, image, "gl.clear a", control="a general fault"),
                  sequence(5, image, "gl.clear a", remark="not shrunk, for lack of time")])
    assert {each.scope: [name[-1] for name in each.cases] for each in found} == {
        "sequences whose shrunk scripts have gl.clear*": ["0", "1", "2"],
        "a sequence whose shrunk script has gl.clear* masked": ["3"],
        "a sequence whose shrunk script has gl.clear*": ["4"],
        "history.gl/images/005": ["5"]}


def test_a_sequence_joins_a_named_case_only_with_its_operation_and_object():
    named = Result("operation.R8G8B8A8_UNORM/optimal/gl/gl_store/3d/alone", Status.FAIL, message=WRONG)
    joined, apart = find([sequence(0, "image a R8_UNORM 3d 8x8x2", "gl.store a"),
                          sequence(1, "image a R8_UNORM 2d 8x8", "gl.store a"), named])
    assert joined.scope == f"{named.name}, and a sequence whose shrunk script has gl.store"
    assert (joined.simplest, apart.cases) == (named.name, ["history.gl/images/001"])


def crashed(result):
    script = result.message.partition("\nScript (")[2]
    return Result(result.name, Status.CRASH, message=f"the worker was killed by SIGSEGV\nScript ({script}")


def test_a_crashing_sequence_joins_only_a_named_case_that_crashes_too():
    dying, wrong = (Result(f"operation.R8G8B8A8_UNORM/optimal/gl/{word}/2d/alone", Status.FAIL, message=WRONG)
                    for word in ("gl_store", "gl_blit"))
    dies = Result(dying.name, Status.CRASH, message="the worker was killed by SIGABRT")
    found = find([crashed(sequence(0, "gl.store a")), crashed(sequence(1, "gl.blit a")), dies, wrong])
    assert [each.scope for each in found if len(each.cases) > 1] == [
        f"{dying.name}, and a sequence whose shrunk script has gl.store"]
    assert len(found) == 3


@pytest.mark.parametrize("last, scope", [
    (sequence(2, "gl.clear_layers a"), "sequences whose shrunk scripts have gl.clear*"),
    (sequence(2, "gl.blit a"), "every history case that ran"),
    (sequence(2, "gl.clear a", remark="not shrunk, for lack of time"), "every history case that ran")])
def test_sequences_that_crash_alike_are_described_by_what_all_their_scripts_have(last, scope):
    [found] = find(map(crashed, [sequence(0, "gl.clear a", "gl.store a"), sequence(1, "gl.clear a"), last]))
    assert found.scope == scope


def test_scattered_failures_are_placed_in_their_groups():
    names = [f"{group}.gl/{number:03}" for group in ("one", "two", "three") for number in range(100)]
    [found] = findings({r"(one|two).*/0[1-3]0": "it broke in one certain way"}, names)
    assert found.scope == "among the one cases, and two cases (200 ran, 194 passed)"
