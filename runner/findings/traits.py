"""What a case's name says about it."""
from __future__ import annotations

import functools
import re
from enum import IntEnum
from typing import NamedTuple

from ..choosing.catalog import APIS, TILINGS, group_of, parts_of

# How a case reaches an object, as against what it does with it.
SETTINGS = frozenset((*TILINGS, *APIS, "bind", "dsa"))
_SERIAL = re.compile(r"\d+|[a-z]+\d{3,}")
_PLAIN_FORMATS = ("", "R8G8B8A8_UNORM", "R8_UNORM", "D16_UNORM")
_NUMBERS = {"UINT": "integer", "SINT": "integer", "SFLOAT": "float", "UFLOAT": "float", "SRGB": "sRGB"}
_SHAPES = {"multisample": re.compile(r"_ms\d*$"), "array": re.compile(r"_array")}


class Kind(IntEnum):
    """Of two traits that tell the same cases apart, the earlier kind describes them."""
    PART = 0
    GROUP = 1
    FORMAT = 2
    FAMILY = 3  # of formats
    SHAPE = 4
    WORD = 5  # of a part


class Trait(NamedTuple):
    kind: Kind
    text: str

    def __str__(self) -> str:
        article = "an" if self.text[0] in "aeiou8" or self.text.startswith(("sRGB", "ETC", "EAC", "ASTC")) else "a"
        return {Kind.FAMILY: f"{article} {self.text} format", Kind.SHAPE: f"{article} {self.text} image",
                Kind.WORD: f"*{self.text}*"}.get(self.kind, self.text)


def is_format(part: str) -> bool:
    return part[:1].isupper()


def is_serial(part: str) -> bool:
    """Such as 042 or s0123, which says nothing about its case."""
    return bool(_SERIAL.fullmatch(part))


def _format_of(name: str) -> str:
    first = parts_of(name)[0]
    return first if is_format(first) else ""


def operation_of(name: str) -> tuple[str, ...]:
    """The parts that say what the case does."""
    return tuple(part for part in parts_of(name) if not (part in SETTINGS or is_format(part) or is_serial(part)))


def oddities_of(name: str) -> list[str]:
    """For a case in 'operation', its shape and then its format, unless they are the plainest."""
    return [part for part in (*operation_of(name)[1:2], _format_of(name))
            if part not in ("", "2d", "buffer", "R8G8B8A8_UNORM")]


def _family_of(format_name: str) -> str:
    if format_name.endswith("_BLOCK"):
        return "compressed"
    if re.search(r"(^|_)[DS]\d", format_name):
        return "depth or stencil"
    return "planar" if "PLANE" in format_name else "colour"


def _numbers_of(format_name: str) -> str:
    """Integer, float, sRGB or normalised."""
    return next((_NUMBERS[word] for word in format_name.split("_") if word in _NUMBERS), "normalised")


@functools.lru_cache(maxsize=256)
def codec_of(compressed_format: str) -> str:
    """As in BC and ASTC."""
    return re.sub(r"[\d_].*", "", compressed_format)


def families(format_name: str) -> list[str]:
    """As in colour, integer, UINT, 3-channel and 96-bit."""
    family = _family_of(format_name)
    found = [family, _numbers_of(format_name)]
    found += [word for word in format_name.split("_") if word in ("SNORM", "SINT", "UINT")]
    if family == "compressed":
        return [*found, codec_of(format_name)]
    widths = [int(bits) for bits in re.findall(r"[RGBADS](\d+)", format_name.partition("_PACK")[0])]
    found += ["uncompressed", f"{len(widths)}-channel", f"{sum(widths)}-bit"]
    found += [f"{widths[0]}-bits-a-channel"] if len(set(widths)) == 1 else []
    return found + (["packed"] if "PACK" in format_name else [])


@functools.lru_cache(maxsize=4096)
def _traits_of_part(part: str) -> tuple[Trait, ...]:
    if not part or is_serial(part):
        return ()
    if is_format(part):
        return (Trait(Kind.FORMAT, part), *(Trait(Kind.FAMILY, each) for each in families(part)))
    return (Trait(Kind.PART, part), *(Trait(Kind.SHAPE, shape) for shape in _SHAPES if _SHAPES[shape].search(part)),
            *(Trait(Kind.WORD, word) for word in part.split("_") if len(word) > 3))


def traits_of(name: str) -> set[Trait]:
    return {Trait(Kind.GROUP, group_of(name)), *(trait for part in parts_of(name) for trait in _traits_of_part(part))}


def format_rank(format_name: str) -> int:
    """Lower for those that every driver has."""
    return _PLAIN_FORMATS.index(format_name) if format_name in _PLAIN_FORMATS else len(_PLAIN_FORMATS)


def complexity(name: str) -> tuple[bool, int, int, int, int, str]:
    """Least for the case that is easiest to study."""
    parts = parts_of(name)
    detours = sum(part in ("linear", "gles", "dsa") for part in parts)
    return any(map(is_serial, parts)), format_rank(_format_of(name)), len(parts), detours, len(name), name
