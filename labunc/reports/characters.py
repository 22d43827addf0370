"""Keeping text within the font, since PDF/A refuses a character that has no glyph."""

import re
import unicodedata
from functools import cache
from pathlib import Path

_UNUSUAL = re.compile(r"[^\n -~]")


def font_folder() -> Path:
    """Return the folder of the DejaVu fonts, which come with matplotlib."""
    import matplotlib

    return Path(matplotlib.get_data_path()) / "fonts" / "ttf"


@cache
def _drawable() -> frozenset[int]:
    from matplotlib.ft2font import FT2Font

    return frozenset(FT2Font(str(font_folder() / "DejaVuSans.ttf")).get_charmap())


def printable(text: str, missing: str = "[U+{:04X}]") -> str:
    """Return the text with only characters that the font can draw.

    One that it lacks is given by its code point, so that two names never print alike.
    """

    def replace(match: re.Match[str]) -> str:
        character = match[0]
        category = unicodedata.category(character)
        if category == "Cf":  # invisible, and some would reverse the figures that follow
            return ""
        if category in ("Cc", "Zl", "Zp"):  # control characters, and line and paragraph separators
            return " "
        if ord(character) in _drawable() and category != "Co":  # Co is for private use
            return character
        if category == "Zs":  # a kind of space
            return " "
        return missing.format(ord(character))

    return _UNUSUAL.sub(replace, text.replace("\r\n", "\n"))
