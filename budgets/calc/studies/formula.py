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
    """The atoms of each element, in order of first appearance."""
    total: Atoms = defaultdict(Fraction)
    position, more = 0, True
    while more:
        part = _PART.match(formula, position)
        assert part is not None  # every piece of the pattern is optional
        atoms, more = part["atoms"].strip(), bool(part["dot"])
        if position == 0 and part["multiplier"] and not more:
            raise _refusal(formula, "a number in front could be a multiplier or an isotope; leave it out")
        doubtful_point = position >= 2 and _POINT_BETWEEN_DIGITS.match(formula, position - 2)
        if doubtful_point and atoms.translate(_SUBSCRIPTS) not in _USUAL_ADDUCTS:
            raise _refusal(formula, "the point could be a decimal point. Join parts with · or *")
        _add(total, _read_part(atoms, formula), _multiplier(part["multiplier"] or "1", formula))
        position = part.end()
    return dict(total)


def _refusal(formula: str, cause: str) -> Refusal:
    return Refusal("formula", f"Cannot read {quoted(formula)}: {cause}.")


def _add(total: Atoms, atoms: Atoms, times: Fraction) -> None:
    for element, count in atoms.items():
        total[element] += times * count


def _multiplier(text: str, formula: str) -> Fraction:
    if text[-1] in _FRACTIONS:
        return int(text[:-1] or 0) + _FRACTIONS[text[-1]]
    if re.match(r"0[0-9]|[0-9]{2,}/", text):  # 11/2 is often a flattened 1½
        raise _refusal(formula, f"write the multiplier {quoted(text)} as a plain decimal, such as 1.5")
    if multiplier := Fraction(text.replace(",", ".")):
        return multiplier
    raise _refusal(formula, "a multiplier is zero")


def _read_part(text: str, formula: str) -> Atoms:
    groups: list[Atoms] = [defaultdict(Fraction)]
    awaited: list[str] = []
    position = 0
    while position < len(text):
        token = _TOKEN.match(text, position)
        if token is None:
            hint = "Write symbols with their capitals and whole counts, without spaces or charges"
            raise _refusal(formula, f"{quoted(text[position:])} is not understood. {hint}")
        position = token.end()
        count = Fraction((token["count"] or "1").translate(_SUBSCRIPTS))
        if token["open"]:
            groups.append(defaultdict(Fraction))
            awaited.append(_CLOSES[token["open"]])
        elif token["item"].isalpha():
            groups[-1][token["item"]] += count
        elif awaited and awaited.pop() == token["item"] and groups[-1]:
            inner = groups.pop()
            _add(groups[-1], inner, count)
        else:
            raise _refusal(formula, "its brackets are empty or do not match")
    if awaited:
        raise _refusal(formula, "a bracket is not closed")
    if not groups[0]:
        raise _refusal(formula, "a part of it has no atoms")
    return groups[0]
