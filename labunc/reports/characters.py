"""Keeping text within the font, since PDF/A refuses a character that has no glyph."""

import re
import unicodedata
from functools import cache
from pathlib import Path

_UNUSUAL = re.compile(r"[^\n -~]")


def font_folder() -> Path:
    import matplotlib

    return Path(matplotlib.get_data_path()) / "fonts" / "ttf"


@cache
def _drawable() -> frozenset[int]:
    from matplotlib.ft2font import FT2Font

    return frozenset(FT2Font(str(font_folder() / "DejaVuSans.ttf")).get_charmap())


def printable(text: str, missing: str = "[U+{:04X}]") -> str:
    """A character that the font lacks is given by its code point, so that two names never print alike."""

    def replace(match: re.Match[str]) -> str:
        character, category = match[0], unicodedata.category(match[0])
        if category == "Cf":  # invisible, and some would reverse the figures that follow
            return ""
        if category in ("Cc", "Zl", "Zp"):
            return " "
        if ord(character) in _drawable() and category != "Co":
            return character
        return " " if category == "Zs" else missing.format(ord(character))

    return _UNUSUAL.sub(replace, text.replace("\r\n", "\n"))
