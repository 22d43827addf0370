"""What the format of a workbook's cell says about its number: a percentage, a date, a `<` or a unit."""

import operator
import re
from functools import lru_cache
from typing import Literal, NamedTuple

# Excel does not write out the formats it has built in. Only their kind matters here.
_PERCENT_IDS = (9, 10, 67, 68)
_DATE_IDS = (*range(14, 23), 45, 46, 47)
_ASIAN_DATE_IDS = (*range(27, 37), *range(50, 59), *range(71, 82))
BUILT_IN_FORMATS = {
    **dict.fromkeys(_PERCENT_IDS, "0%"),
    **dict.fromkeys(_DATE_IDS + _ASIAN_DATE_IDS, "yyyy-mm-dd"),
}
_LONGEST = 255  # Excel's own
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\[\]]*\]|general', re.IGNORECASE)
_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\[\]]*\]|general|e[+-]|.', re.IGNORECASE | re.DOTALL)
_DIGIT = re.compile(r"[0#?@]|general", re.IGNORECASE)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d*\.?\d+(?:e[+-]?\d+)?)\]", re.IGNORECASE)
_COMPARISONS = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq, "<>": operator.ne,
}  # fmt: skip


class Section(NamedTuple):
    """One of the parts between a format's semicolons."""

    condition: tuple[str, float] | None
    shows_number: bool
    before: str  # the fixed text in front of the number, or all of it where no number is shown
    after: str


@lru_cache(maxsize=256)
def meaning(code: str) -> Literal["percent", "mixed", "date", "code", "number"]:
    """Return the kind of value that a format shows. A `code` has leading zeros, as 007 has."""
    bare = _LITERALS.sub("", code[:_LONGEST]).lower()  # a quoted "%" is only a label: it does not multiply
    if "%" in bare:
        has_condition = re.search(r"\[[<>=]", code)
        numbered = [part for part in bare.split(";") if _DIGIT.search(part) or "general" in code.lower()]
        if has_condition and not all("%" in part for part in numbered):
            return "mixed"
        return "percent"
    if re.search("[dmyhs]", bare):
        return "date"
    if re.fullmatch("0{2,20}", code):
        return "code"
    return "number"


def section_for(number: float, code: str) -> Section:
    """Return the section that shows this number: by its condition, or else by the number's sign."""
    sections = _sections(code)
    if any(section.condition for section in sections):
        for section in sections:
            if section.condition is None:
                return section
            sign, threshold = section.condition
            if _COMPARISONS[sign](number, threshold):
                return section
        return Section(None, True, "", "")
    if number < 0 and len(sections) > 1:
        return sections[1]
    if number == 0 and len(sections) > 2:
        return sections[2]
    return sections[0]


@lru_cache(maxsize=256)
def _sections(code: str) -> tuple[Section, ...]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:_LONGEST]):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return tuple(map(_section, parts))


def _section(tokens: list[str]) -> Section:
    condition = None
    for token in tokens:
        if match := _CONDITION.fullmatch(token):
            condition = match[1], float(match[2])
    digits = [place for place, token in enumerate(tokens) if _DIGIT.fullmatch(token)]
    if not digits:
        return Section(condition, False, _text(tokens), "")
    before = tokens[: digits[0]]
    after = tokens[digits[-1] + 1 :]
    return Section(condition, True, _text(before), _text(after))


def _text(tokens: list[str]) -> str:
    """Return the text that these tokens show, without colours and padding."""
    shown = []
    for token in tokens:
        if token.startswith('"'):
            shown.append(token.strip('"'))
        elif token.startswith("\\"):
            shown.append(token[1:])
        elif not token.startswith(("[", "_", "*")):
            shown.append(token)
    return "".join(shown).strip()
