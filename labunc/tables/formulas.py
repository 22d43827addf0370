"""Keeping text from becoming a formula when a spreadsheet opens a CSV file, and undoing that."""

import re

# A spreadsheet set for decimal commas starts a new cell at a semicolon or a new line, even in quotes.
_CELL_START = r"(^|[;\t\r\n])"
_FORMULA = r"""(?=['" ]{0,200}[=+\-@＝＋－＠])"""
_UNSAFE = re.compile(_CELL_START + _FORMULA)
_ESCAPED = re.compile(_CELL_START + "'" + _FORMULA)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how other programs keep the zeros of 007


def escape(text: str) -> str:
    return _UNSAFE.sub(r"\1'", text.strip())


def unescape(text: str) -> str:
    if text.startswith("=") and (kept := _KEPT_AS_TEXT.fullmatch(text)):
        return kept[1]
    return _ESCAPED.sub(r"\1", text) if "'" in text else text
