"""Keeping text from becoming a formula when a spreadsheet opens a CSV file, and undoing that."""

import re

# A spreadsheet set for decimal commas starts a new cell at a semicolon or a new line, even in quotes.
_CELL_START = r"(^|[;\t\r\n])"
_FORMULA = r"""(?=['" ]{0,200}[=+\-@＝＋－＠])"""
_UNSAFE = re.compile(_CELL_START + _FORMULA)
_ESCAPED = re.compile(_CELL_START + "'" + _FORMULA)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how other programs keep the zeros of 007


def escape(text: str) -> str:
    """Return the text with an apostrophe wherever a spreadsheet would start a formula."""
    return _UNSAFE.sub(r"\1'", text.strip())


def unescape(text: str) -> str:
    """Return a CSV cell without the apostrophes that `escape` adds, and `="007"` as `007`."""
    if text.startswith("="):
        kept = _KEPT_AS_TEXT.fullmatch(text)
        if kept:
            return kept[1]
    if "'" not in text:
        return text
    return _ESCAPED.sub(r"\1", text)
