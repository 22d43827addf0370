"""Reading a chemical formula into counts of atoms. What could be read two ways is refused."""

import re
from collections import defaultdict
from fractions import Fraction

from labunc.calc.refusal import Refusal, quoted

Atoms = dict[str, Fraction]

_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_FRACTIONS = {"½": Fraction(1, 2), "¼": Fraction(1, 4), "¾": Fraction(3, 4)}
_CLOSES = {"(": ")", "[": "]"}
# One part of an addition compound: a multiplier, the atoms, and the dot before the next part.
_PART = re.compile(
    r"\s*(?P<multiplier>[0-9]*[½¼¾]|[0-9]+/[1-9][0-9]*|[0-9]+(?:[.,][0-9]+)?)?"
    r"\s*(?P<atoms>[^.·•⋅∙*]*)(?P<dot>[.·•⋅∙*]?)"
)
_TOKEN = re.compile(r"(?P<open>[(\[])|(?P<item>[A-Z][a-z]?|[)\]])(?P<count>[1-9][0-9]*|[₁-₉][₀-₉]*)?")
# CuSO4.5H2O is a hydrate, but Li1.2Mn2O4 may hold 1.2 lithium atoms.
_POINT_BETWEEN_DIGITS = re.compile(r"[0-9]\.[0-9]")
_USUAL_ADDUCTS = ("H2O", "D2O", "HCl", "HBr")


def count_atoms(formula: str) -> Atoms:
    """Count the atoms of each element, in order of first appearance.

    "CuSO4·5H2O" gives Cu 1, S 1, O 9 and H 10.
    """
    total: Atoms = defaultdict(Fraction)
    position = 0
    while True:
        part = _PART.match(formula, position)
        assert part is not None  # every piece of the pattern is optional
        text = part["atoms"].strip()
        is_last = not part["dot"]
        if position == 0 and is_last and part["multiplier"]:
            raise _refusal(formula, "a number in front could be a multiplier or an isotope; leave it out")
        may_follow_decimal_point = position >= 2 and bool(_POINT_BETWEEN_DIGITS.match(formula, position - 2))
        if may_follow_decimal_point and text.translate(_SUBSCRIPTS) not in _USUAL_ADDUCTS:
            raise _refusal(formula, "the point could be a decimal point. Join parts with · or *")
        atoms = _read_part(text, formula)
        _add(total, atoms, _read_multiplier(part["multiplier"], formula))
        if is_last:
            return dict(total)
        position = part.end()


def _refusal(formula: str, cause: str) -> Refusal:
    return Refusal("formula", f"Cannot read {quoted(formula)}: {cause}.")


def _add(total: Atoms, atoms: Atoms, times: Fraction) -> None:
    for element, count in atoms.items():
        total[element] += times * count


def _read_multiplier(text: str | None, formula: str) -> Fraction:
    """Read the number in front of a part: 5, 1.5, 1,5, 3/2 or 1½."""
    if not text:
        return Fraction(1)
    if text[-1] in _FRACTIONS:
        whole = int("0" + text[:-1])
        return whole + _FRACTIONS[text[-1]]
    if re.match(r"0[0-9]|[0-9]{2,}/", text):  # 11/2 is often a flattened 1½
        raise _refusal(formula, f"write the multiplier {quoted(text)} as a plain decimal, such as 1.5")
    multiplier = Fraction(text.replace(",", "."))
    if not multiplier:
        raise _refusal(formula, "a multiplier is zero")
    return multiplier


def _read_part(text: str, formula: str) -> Atoms:
    """Count the atoms of one part, such as K4[Fe(CN)6]."""
    groups: list[Atoms] = [defaultdict(Fraction)]  # the part itself, then each bracket that is still open
    closing_brackets: list[str] = []
    position = 0
    while position < len(text):
        token = _TOKEN.match(text, position)
        if token is None:
            hint = "Write symbols with their capitals and whole counts, without spaces or charges"
            raise _refusal(formula, f"{quoted(text[position:])} is not understood. {hint}")
        position = token.end()
        count = Fraction(1)
        if token["count"]:
            count = Fraction(token["count"].translate(_SUBSCRIPTS))
        if token["open"]:
            groups.append(defaultdict(Fraction))
            closing_brackets.append(_CLOSES[token["open"]])
        elif token["item"].isalpha():
            groups[-1][token["item"]] += count
        elif closing_brackets and closing_brackets[-1] == token["item"] and groups[-1]:
            closing_brackets.pop()
            inner = groups.pop()
            _add(groups[-1], inner, count)
        else:
            raise _refusal(formula, "its brackets are empty or do not match")
    if closing_brackets:
        raise _refusal(formula, "a bracket is not closed")
    if not groups[0]:
        raise _refusal(formula, "a part of it has no atoms")
    return groups[0]
