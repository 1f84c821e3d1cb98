"""The probes and the search behind tools/benchmark coverage and mutants, without Mesa."""
import subprocess

import pytest

from runner.base.errors import CannotRun
from runner.results.result import Result, Status
from tools.benchmarks.sharing.build import HEADER
from tools.benchmarks.sharing.c_text import without_conditionals
from tools.benchmarks.sharing.coverage import enough_cases
from tools.benchmarks.sharing.hunt import hunt
from tools.benchmarks.sharing.mutants import sample
from tools.benchmarks.sharing.probes import CHANGED, LIMIT, LINE, REACHED, instrument
from tools.benchmarks.sharing.reasons import load_reasons
from tools.benchmarks.sharing.scope import Scope

SAMPLE = r"""#include <stdio.h>
static int fee(int weight, const char* note) {
  int total = 10;
  if (weight > 4 && note) /* } */
    total += weight;
#ifdef ABSENT
  else {
#endif
  if (weight == 9)
    abort();
  return total;
}
int main(int count, char** words) {
  int parcel = atoi(words[1]);
  if (parcel)
    printf("%d", fee(atoi(words[1]), words[0]));
  else
    puts("nothing");
  switch (count) {
  case 2:
    do count--; while (count > 0);
    break;
  }
  return 0;
}
"""


class Program:
    def __init__(self, folder):
        self.folder, self.probes = folder, []
        text = without_conditionals(SAMPLE, lambda marked: self.compile(marked, "-E", "-P"))
        self.compile(instrument("s.c", text, Scope("fee", "main", "parcel"), self.probes),
                     "-include", HEADER, "-o", folder / "sample")

    @staticmethod
    def compile(text, *options):
        return subprocess.run(["cc", "-w", *options, "-xc", "-"], input=text, stdout=subprocess.PIPE, text=True,
                              check=True).stdout

    def run(self, weight, *mutants):
        """Returns what it printed, and its marks by id."""
        marks, names = self.folder / "marks", [each.id for each in self.probes]
        marks.write_bytes(bytes(LIMIT))
        done = subprocess.run([self.folder / "sample", str(weight)], capture_output=True, text=True, check=False, env={
            "INTEROP_MARKS": str(marks), "INTEROP_MUTANTS": ",".join(str(names.index(each)) for each in mutants)})
        return done.stdout, dict(zip(names, marks.read_bytes()))


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    return Program(tmp_path_factory.mktemp("mutants"))


@pytest.mark.parametrize("weight, mutants, printed", [
    (4, [], "10"), (6, [], "16"), (2, ["s.c:4:true"], "12"), (6, ["s.c:4:false2"], "10"),
    (4, ["s.c:4:boundary"], "14"), (6, ["s.c:5:delete"], "10"), (6, ["s.c:3:zero"], "6"), (6, ["s.c:5:flip"], "17"),
    (6, ["s.c:3:zero", "s.c:5:flip"], "7")])
def test_each_rule_acts_only_when_switched_on(program, weight, mutants, printed):
    assert program.run(weight, *mutants)[0] == printed


def test_a_mixed_function_counts_only_what_the_words_govern(program):
    assert [int(each.id.split(":")[1]) for each in program.probes if each.kind == LINE] == [
        3, 4, 5, 9, 10, 11, 14, 15, 16]


def test_marks_tell_branches_and_whether_a_mutant_would_differ(program):
    marks = program.run(4)[1]
    assert [marks[f"s.c:{each}"] for each in ("4:yes", "4:no", "4:no2", "5:line", "4:false", "4:boundary")] == [
        0, REACHED, 0, 0, REACHED, REACHED | CHANGED]


def test_a_pointer_is_no_mutant(program):
    assert sorted(mark for name, mark in program.run(6)[1].items() if name.startswith("s.c:16:zero")) == [
        0, 0, REACHED | CHANGED, REACHED | CHANGED]


def test_marks_outlive_a_crash(program):
    marks = program.run(9)[1]
    assert (marks["s.c:10:line"], marks["s.c:11:line"]) == (REACHED, 0)


def test_a_function_that_has_gone_is_an_error():
    with pytest.raises(CannotRun, match="postage"):
        instrument("s.c", "int postage(void); int other(void) { return postage(); }", Scope("postage"), [])


class FakeGate:
    def __init__(self, fails):
        """Takes a function of the mutants that are on, and of the cases that the worker has run."""
        self.fails = fails

    def changed_by(self, mutants):
        return "abcd"

    def first_unexpected(self, mutants, cases):
        return next((Result(case, Status.FAIL) for i, case in enumerate(cases)
                     if self.fails(set(mutants), "".join(cases[:i + 1]))), None)


@pytest.mark.parametrize("fails, killed", [
    pytest.param(lambda on, ran: ran[-1] == "b" and on & {2, 4} or ran[-1] == "d" and 1 in on,
                 {2: "b", 4: "b", 1: "d"}, id="several"),
    pytest.param(lambda on, ran: ran[-1] == "a" or ran[-1] == "c" and 3 in on, {3: "c"}, id="fails_anyway"),
    pytest.param(lambda on, ran: ran[-1] == "a" and {1, 3} <= on or ran[-1] == "d" and 3 in on, {3: "d"}, id="clash"),
    pytest.param(lambda on, ran: ran.endswith("bc") and 2 in on, {2: "c"}, id="after_another_case")])
def test_a_kill_needs_the_mutant_and_no_other(fails, killed):
    assert {number: result.name for number, result in hunt(FakeGate(fails), [1, 2, 3, 4], "abcd")} == killed


def test_the_sample_changes_little_when_more_is_reached():
    names = [f"s.c:{line}:delete" for line in range(1000)]
    assert len(sample(names)) == 120 and len({*sample(names)} - {*sample(["s.c:0:zero", *names[::-1]])}) <= 1


def test_enough_cases_have_every_mark():
    assert enough_cases({"a": 0b0011, "b": 0b0111, "c": 0b1000, "d": 0b0111, "e": 0}) == {"b", "c"}


def test_a_list_names_lines_once_and_under_a_heading(tmp_path):
    path = tmp_path / "list.txt"
    path.write_text("# A comment\n[Rare]\ns.c:1,3-4 Only then\ns.c:4:zero\n")
    assert load_reasons(path) == {**dict.fromkeys(["s.c:1", "s.c:3", "s.c:4"], ("Rare", "Only then")),
                                  "s.c:4:zero": ("Rare", "")}
    for text in ("s.c:1\n", "[Rare]\ns.c:1-3\ns.c:2\n"):
        path.write_text(text)
        with pytest.raises(CannotRun):
            load_reasons(path)
