"""What a format's name says about it."""
from __future__ import annotations

import functools
import re

_PLAIN_FORMATS = ("", "R8G8B8A8_UNORM", "R8_UNORM", "D16_UNORM")
_NUMBERS = {"UINT": "integer", "SINT": "integer", "SFLOAT": "float", "UFLOAT": "float", "SRGB": "sRGB"}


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


@functools.lru_cache(maxsize=1024)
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


def format_rank(format_name: str) -> int:
    """Lower for those that every driver has."""
    return _PLAIN_FORMATS.index(format_name) if format_name in _PLAIN_FORMATS else len(_PLAIN_FORMATS)
