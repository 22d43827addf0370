"""The signs and words by which a result is given as a bound: `<0.01`, `≥ 200`, `n.d.`, `BLQ`."""

import re
import unicodedata
from typing import Literal

Relation = Literal["<", "≤", ">", "≥"]
Threshold = Literal["LOD", "LOQ"]

# The longer signs come first, so that "<=" is not taken for "<".
RELATIONS: dict[str, Relation] = {
    "<=": "≤", ">=": "≥", "=<": "≤", "=>": "≥", "<": "<", ">": ">", "≤": "≤", "≥": "≥",
    "＜": "<", "＞": ">", "≦": "≤", "≧": "≥", "⩽": "≤", "⩾": "≥",
}  # fmt: skip

_LONGEST = 60
_BELOW = r"(?:<=?|≤|below(?:the)?|lessthan(?:the)?)"
_QUANTIFICATION = r"quanti(?:fica|ta)tion"
# These match a text from which spaces, points, hyphens and slashes have been taken.
_WORDS: dict[Threshold, re.Pattern[str]] = {
    "LOD": re.compile(
        r"nd|bdl|blod|(?:not|none?)detected|nondetect|н[ов]|необнаружено|невиявлено"
        rf"|{_BELOW}(?:l?lod|[mi]?dl|ld|detectionlimit|limitofdetection)"
    ),
    "LOQ": re.compile(
        r"nq|blq|bql|bloq|notquantifi(?:ed|able)"
        rf"|{_BELOW}(?:l?loq|lq|[mp]?ql|rl|lor|(?:{_QUANTIFICATION}|reporting)limit|limitof{_QUANTIFICATION})"
    ),
}

# How a remark starts that makes a bound of the result beside it. "<none>" and "<-- check" do not.
_REMARKS: dict[Relation, re.Pattern[str]] = {
    ">": re.compile(r"(?:>|&gt;)+(?: ?[^\W\d_]|$)|gt$|(?:greater|more) than\b|over[ -]?range|over$|above .*range"),
    "<": re.compile(r"(?!.*>)(?:<|&lt;)+(?: ?[^\W\d_]|$)|lt$|less than\b|under[ -]?range|below .*range"),
    "≥": re.compile(r"(?:≥|>=) ?[^\W\d_]"),
    "≤": re.compile(r"(?:≤|<=) ?[^\W\d_]"),
}


def threshold_of(text: str) -> Threshold | None:
    """Return the limit that a result in words lies below: "LOD" for `n.d.`, "LOQ" for `BLQ`, else None.

    Letter case, spaces and points do not matter. A bound with a figure, such as `<0.01`, names no threshold.
    """
    if len(text) > _LONGEST or text[-1:].isdigit():
        return None
    folded = unicodedata.normalize("NFKC", text).casefold()
    letters = re.sub(r"[\s./-]", "", folded)
    for threshold, words in _WORDS.items():
        if words.fullmatch(letters):
            return threshold
    return None


def relation_in_remark(text: str) -> Relation | None:
    """Return the sign that a remark such as `>ULOQ` or `over range` stands for. One with a figure is a limit."""
    if len(text) > _LONGEST or any(map(str.isdigit, text)):
        return None
    folded = unicodedata.normalize("NFKC", text).casefold()
    for relation, opening in _REMARKS.items():
        if opening.match(folded):
            return relation
    return None


def sign_of(text: str) -> str:
    """Return the sign that a text starts with, as it is written there, or an empty text."""
    for sign in RELATIONS:
        if text.startswith(sign):
            return sign
    return ""
