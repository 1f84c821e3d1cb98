"""Why a case did not simply pass, as facts. The worker's side is framework/base/record.h."""
from __future__ import annotations

import dataclasses
import re
from dataclasses import dataclass, field
from typing import Any, Iterable, NamedTuple

from ..base.text import printable

DEATHS = ("crash", "hang")
# A process that ends in these was sent there by their caller.
_RUNTIME = re.compile(r"(libc|libm|libpthread|libstdc\+\+|libc\+\+(abi)?|libgcc_s|ld-linux[\w-]*|linux-vdso)\.so")
# Numbers, but not enumerants, and paths change from run to run or from build to build.
_PASSING = re.compile(r"(?<![\w/])(?!0x[0-9a-f]{1,4}\b)(?:[0-9a-f-]*\d[\w.-]*|/\S+)")
# Other shapes depend on what the memory held before.
_LASTING_DAMAGE = ("flipped", "channels swapped", "off by a small rounding")


class Frame(NamedTuple):
    library: str  # its path; empty for generated code, and for the target of a wild call
    offset: str
    function: str = ""
    file: str = ""
    line: int = 0

    @property
    def library_name(self) -> str:
        return self.library.rpartition("/")[2] or "code outside any library"

    def __str__(self) -> str:
        address = f"{self.library}(+{self.offset})" if self.library else f"[{self.offset}]"
        return " ".join(filter(None, (address, self.function, self.file and f"at {self.file}:{self.line}")))


def fill(wording: str, values: Iterable[str]) -> str:
    rest = iter(values)
    return re.sub(r"\{\}", lambda hole: next(rest, hole[0]), wording)


def plain_words(text: str) -> str:
    """Without what an editor or a spreadsheet may change."""
    return " ".join(re.findall(r"[^\W_]+|'", text.lower()))


def _clean(value: Any, like: Any) -> Any:
    if type(value) is not type(like):
        raise TypeError(f"{value!r} is no {type(like).__name__}")
    if isinstance(value, dict):
        return {printable(key): printable(each) for key, each in value.items()}
    if isinstance(value, list):
        return [printable(each) for each in value]
    return printable(value) if isinstance(value, str) else value


@dataclass
class Record:
    """docs/reading-a-failure.md describes the fields."""
    kind: str
    wording: str = ""  # with {} for each value
    values: list[str] = field(default_factory=list)
    api: str = ""
    call: str = ""
    due: str = ""
    came: str = ""
    explanation: str = ""
    capability: str = ""
    relied_on_by: str = ""
    in_second_process: bool = False
    details: list[str] = field(default_factory=list)
    step: str = ""
    object: dict[str, str] = field(default_factory=dict)
    steps: list[str] = field(default_factory=list)
    steps_taken: int = 0
    wrong_texels: int = 0
    texels: int = 0
    damage: str = ""
    damage_detail: str = ""
    control: str = ""
    control_detail: str = ""
    # The runner adds these.
    assertion: str = ""
    frames: list[Frame] = field(default_factory=list)
    script: str = ""
    shrunk: bool = False
    calls: list[str] = field(default_factory=list)

    @property
    def sentence(self) -> str:
        return fill(self.wording, self.values)

    @property
    def blamed(self) -> Frame | None:
        """The innermost frame that is neither the language's runtime nor the target of a null pointer."""
        return next((each for each in self.frames if not _RUNTIME.match(each.library_name) and each.offset != "0x0"),
                    next(iter(self.frames), None))

    @property
    def asserted(self) -> str:
        """The assertion without its file and line, which move with every commit."""
        return re.sub(r"^.*?\S[:(]\d+[:)]+ ", "", self.assertion)

    def symptom(self, coarse: bool = False, few: float = 0.25) -> str:
        """What stays the same from run to run and from build to build. A coarse one does so even in a race."""
        if self.kind == "wrong_data":
            shape = (self.damage if self.damage in _LASTING_DAMAGE else
                     "in few texels" if self.wrong_texels < few * self.texels else "")
            return "read wrong data" if coarse else " ".join(filter(None, (
                self.api, "read wrong data", self.step and f"at '{self.step}'", shape and f"({shape})")))
        if self.kind == "crash" and self.came:
            # A library's name may hold its version.
            library = self.blamed and self.blamed.library and re.split(r"[-.]", self.blamed.library_name)[0]
            return self.sentence + ("" if coarse else f": {self.asserted}" if self.assertion
                                    else f" in {library}" if library else "")
        if self.kind == "hang":
            return "no result within"
        if self.kind == "refusal":
            return f"{self.api} refused the import: {self.came}"
        if self.call:
            return f"{self.call} raised {self.came}"
        if self.kind == "validation":
            return f"Validation: {self.came}"
        return _PASSING.sub("N", self.sentence) or "no message"

    def shows(self, symptoms: Iterable[str]) -> bool:
        """Whether one of them is a part of its symptom or of its sentence."""
        place = f" in {self.blamed.library_name}" if self.blamed else ""
        # The limit is wider than for writing a symptom, so that a case near either one is steady.
        unshaped = dataclasses.replace(self, damage="").symptom(few=0.5)
        texts = [f" {plain_words(text)} " for text in (
            self.symptom(), self.symptom(coarse=True), unshaped, f"{self.sentence}{place} {self.explanation}",
            self.assertion, self.damage and f"{self.api} read wrong data ({self.damage})")]
        return any(f" {plain_words(symptom)}" in text for symptom in symptoms for text in texts)

    def death_message(self) -> str:
        """The worker renders the other kinds itself."""
        lines = [self.sentence, *([f"Assertion: {self.assertion}"] if self.assertion else []),
                 *([f"Steps: {'; '.join(self.steps)}"] if self.steps else []),
                 *([f"During: {self.step}"] if self.step else [])]
        if self.blamed:
            inner = "a null pointer" if self.frames[0].offset == "0x0" else self.frames[0].library_name
            called = "" if inner == self.blamed.library_name else f", which called {inner}"
            lines += [f"Library: {self.blamed.library_name}{called}", "Backtrace:",
                      *(f"  {frame}" for frame in self.frames)]
        return "\n".join(lines)

    def to_json(self) -> dict[str, Any]:
        data = {key: value for key, value in vars(self).items() if value}
        if self.frames:
            data["frames"] = [{key: value for key, value in each._asdict().items() if value or key == "library"}
                              for each in self.frames]
        return data

    @staticmethod
    def from_json(data: dict[str, Any]) -> Record:
        record, blank = Record(printable(data["kind"])), Frame("", "")
        for key, value in data.items():
            if key == "frames":
                record.frames = [Frame(**{name: _clean(each, getattr(blank, name)) for name, each in frame.items()})
                                 for frame in value]
            elif key in vars(record):
                setattr(record, key, _clean(value, getattr(record, key)))
        return record
