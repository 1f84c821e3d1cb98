"""Puts probes into C functions: one for each statement, each outcome of a condition, and each mutant."""
from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple

from .c_text import Tokens
from .scope import Scope

LIMIT, REACHED, CHANGED = 4096, 1, 2  # as in probes.h
LINE, BRANCH, MUTANT = "line", "branch", "mutant"

_BOUNDARIES = {"<": "<=", "<=": "<", ">": ">=", ">=": ">"}
_ASSIGNMENTS = ("=", "|=", "&=", "+=", "-=")
_DIAGNOSTICS = ("assert", "unreachable", "DBG", "_mesa_debug", "mesa_loge")
_DECLARING_MACROS = ("GET_CURRENT_CONTEXT", "LVP_FROM_HANDLE")
_NO_CALL = re.compile(r"sizeof|[A-Z_]+|\W.*")  # a macro's argument may be a type
_ZERO_OR_ONE = re.compile(r"[01]|true|false|GL_(TRUE|FALSE|NONE)|VK_SUCCESS")


class Probe(NamedTuple):
    """Its place in the list of all probes is its number."""
    kind: str
    id: str  # file:line:rule, and a count from the second of the line
    function: str

    @property
    def place(self) -> str:
        return self.id.rpartition(":")[0]


def instrument(name: str, text: str, scope: Scope, probes: list[Probe]) -> str:
    """Returns the new text, and adds to `probes`."""
    tokens = Tokens(text)
    for function in (*scope.whole.split(), *scope.mixed.split()):
        _Function(name, function, tokens, scope.words, probes).block(tokens.body_of(function),
                                                                     function in scope.whole.split())
    return tokens.text()


class _Function:
    """An outer insertion opens before the inner ones are made, and closes after."""

    def __init__(self, file: str, name: str, tokens: Tokens, words: str, probes: list[Probe]) -> None:
        self._file, self._name, self._tokens, self._probes = file, name, tokens, probes
        self._words, self._sharing = tokens.words, re.compile(words)
        self._seen: Counter[str] = Counter()

    def _add(self, kind: str, at: int, rule: str) -> int:
        name = f"{self._file}:{self._tokens.line(at)}:{rule}"
        self._seen[name] += 1
        self._probes.append(Probe(kind, name + (str(self._seen[name]) if self._seen[name] > 1 else ""), self._name))
        return len(self._probes) - 1

    def _names_sharing(self, start: int, end: int) -> bool:
        return any(map(self._sharing.fullmatch, self._words[start:end]))

    def _is_label(self, at: int) -> bool:
        return self._words[at] == "case" or self._words[at + 1] == ":"

    def block(self, start: int, inside: bool) -> int:
        """`inside` tells whether it is all sharing code. Returns its end, as the methods for statements do."""
        at, end, in_case = start + 1, self._tokens.closer[start], False
        while at < end:
            first = at
            while self._is_label(at):
                at = self._tokens.find(at, end, ":") + 1
            if at > first and self._words[first] in ("case", "default"):
                in_case = self._names_sharing(first, at)
                if inside or in_case:
                    self._tokens.before[at] += f"probe({self._add(BRANCH, first, 'case')}, 0); "
            at = self._statement(at, inside or in_case)
        return end + 1

    def _body(self, start: int, inside: bool) -> int:
        if self._words[start] == ";":  # as at the end of a do loop
            return start + 1
        self._tokens.before[start] += "{"
        end = self._statement(start, inside)
        self._tokens.after[end - 1] += "}"
        return end

    def _statement(self, start: int, inside: bool) -> int:
        words, tokens = self._words, self._tokens
        if words[start] == "{":
            return self.block(start, inside)
        if words[start] == "do":
            return self._statement(self._body(start + 1, inside), inside)
        head = tokens.closer[start + 1] if words[start].isidentifier() and words[start + 1] == "(" else start
        # Loops that are macros look like calls, but for what follows.
        governs = words[start] in ("if", "for", "while", "switch") or (
            head > start and words[start] != "return" and re.match(r"[\w{]", words[head + 1]) is not None)
        end = head if governs else tokens.find(start, len(words), ";")
        named = inside or self._names_sharing(start, end)
        if named and words[start] != ";":
            tokens.before[start] += f"probe({self._add(LINE, start, LINE)}, 0); "
        if not governs:
            if named and start < end:
                self._simple(start, end)
            return end + 1
        if named and words[start] in ("if", "while"):
            self._condition(start + 2, head, words[start] == "while")
        elif named and words[start] == "for":
            self._condition(*list(tokens.split(start + 2, head, ";"))[1], True)
        end = self._body(head + 1, named)
        return self._body(end + 1, inside) if words[start] == "if" and words[end] == "else" else end

    def _simple(self, start: int, end: int) -> None:
        first, second = self._words[start:start + 2]
        if first in (*_DIAGNOSTICS, *_DECLARING_MACROS, "static"):
            return
        if first == "return" and start + 1 < end:
            self._value(start + 1, end)
            return
        declares = first != "goto" and first.isidentifier() and (second.isidentifier() or second == "*")
        if not declares and not (first == "break" and self._words[end + 1] == "}"):
            self._tokens.before[start] += f"if (!probe({self._add(MUTANT, start, 'delete')}, 1)) "
        self._expression(start, end)

    def _condition(self, start: int, end: int, loops: bool = False) -> None:
        words, tokens = self._words, self._tokens
        for first, last in tokens.split(start, end, "&&", "||"):
            bracket = first + (words[first] == "!")
            if tokens.closer.get(bracket) == last - 1:
                self._condition(bracket + 1, last - 1, loops)
                continue
            rules = {"false": "0"} if loops else {"true": "1", "false": "0"}
            operator = tokens.find(first, last, *_BOUNDARIES)
            if operator < last and {"(", "++", "--"}.isdisjoint(words[first:last]):  # it is evaluated twice
                rules["boundary"] = " ".join([*words[first:operator], _BOUNDARIES[words[operator]],
                                              *words[operator + 1:last]])
            tokens.before[first] += f"probe_branch({self._add(BRANCH, first, 'yes')}, "
            self._add(BRANCH, first, "no")
            for rule, mutated in rules.items():
                tokens.before[first] += f"probe_condition({self._add(MUTANT, first, rule)}, {mutated}, "
            self._expression(first, last)
            tokens.after[last - 1] += ")" * (1 + len(rules))

    def _expression(self, start: int, end: int) -> None:
        """Finds the values that it assigns or passes."""
        words, tokens = self._words, self._tokens
        for first, last in tokens.split(start, end, ","):
            assignment = tokens.find(first, last, *_ASSIGNMENTS)
            for at in tokens.outermost(first, assignment):
                if words[at] == "(" and not _NO_CALL.fullmatch(words[at - 1]) and words[at - 1] != "return":
                    for argument in tokens.split(at + 1, tokens.closer[at], ","):
                        if words[argument[0]].startswith('"') and words[at - 1] == "_mesa_error":
                            break  # the rest only words the message
                        self._value(*argument)
                elif words[at] == "{":
                    self._expression(at + 1, tokens.closer[at])
            if assignment < last:
                self._value(assignment + 1, last)

    def _value(self, start: int, end: int) -> None:
        words, tokens = self._words, self._tokens
        rules = {"flip": 0} if _ZERO_OR_ONE.fullmatch(" ".join(words[start:end])) else {"flip": 0, "zero": 1}
        if words[start] in ("&", "NULL") or words[start].startswith('"') or "{" in words[start:end]:
            rules = {}
        for rule, zero in rules.items():
            tokens.before[start] += f" PROBE_VALUE({self._add(MUTANT, start, rule)}, {zero}, "
        if (question := tokens.find(start, end, "?")) < end:
            self._condition(start, question)
        else:
            self._expression(start, end)
        tokens.after[end - 1] += ")" * len(rules)
