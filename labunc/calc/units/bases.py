"""The words that name a unit's basis: the dw of mg/kg dw, or the CaCO3 of mg CaCO3/L.

Any word can be a basis, since a laboratory knows more of them than a list could hold. The exception is a word
that might be a unit or a multiplier, however badly spelt: read as a basis, it would lose its size.
"""

import re
from difflib import get_close_matches

from labunc.calc.units.capitals import spellings_in_capitals
from labunc.calc.units.vocabulary import LABEL_CLAIM, is_unit_name

_ELEMENTS = (
    "H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr Rb Sr Y Zr "
    "Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt "
    "Au Hg Tl Pb Bi Po Rn Ra Th U Pu Am"
)
_FORMULA = re.compile(rf"(?:(?:{'|'.join(_ELEMENTS.split())})[0-9]*|[()-][0-9]*)+")

# Each basis that has several spellings, with those spellings in lower case and without full stops.
_SPELLINGS = {
    "dw": "dw, dwt, dm, db, dry, dry weight, dry wt, dry mass, dry matter, dry substance, dried, dried substance",
    "ww": "ww, wb, wet, wet weight, wet wt, wet mass",
    "fw": "fw, fresh, fresh weight, fresh wt, fresh mass, fresh matter",
    "bw": "bw, body weight, bodyweight, body wt",
    "lipid": "lw, lipid, lipids, lipid weight",
    "as received": "ar, as is, as-is, as received",
    "RH": "rh, relative humidity",
    LABEL_CLAIM: "lc, label claim, label, labelled amount, labeled amount, labelled claim, labeled claim",
    "TEQ": "teq",
    **{formula: formula.lower() for formula in ("KOH", "CaCO3", "NaCl", "NaOH", "HCl", "SiO2", "Cl2")},
}


def _usual_spellings() -> dict[str, str]:
    usual_spellings = {}
    for usual, listed in _SPELLINGS.items():
        for spelling in listed.split(", "):
            usual_spellings[spelling] = usual
    return usual_spellings


_USUAL_SPELLING = _usual_spellings()

# Any other word of up to three small letters is more likely a slip in a unit.
_SHORT_WORDS = {
    "fat", "oil", "ash", "air", "gas", "raw", "net", "sum", "egg", "tea", "hay", "fed", "rel", "ai", "hb", "ss", "wt",
}  # fmt: skip
# Those that only carry on a phrase, as in "as is", "vitamin A" and "Trolox eq".
_LATER_WORDS = {"is", "eq", "A", "D", "E"}
# Units too, but not after an amount: nobody means milligram poise by mg P/L.
_ALSO_UNITS = re.compile("[CFHKNPSUVW][0-9]?|dm|DM|MS")
_FILLERS = {"of", "on", "in", "the", "basis"}

_SIZES = "milli micro nano pico kilo mega centi deci hundred thousand million billion percent permille times squared"
_UNIT_WORDS = "gram gramme tonne litre liter metre meter mole molar mmol µmol umol nmol ppmv ppbv"
_TIMES = "second minute hour days week month year"
_WORDS_WITH_A_SIZE = f"{_SIZES} {_UNIT_WORDS} {_TIMES}".split()
_MULTIPLIER = re.compile(
    r"[xe][0-9]*|pp[a-z]|per|log[0-9]*|l[gn]|mio|mil|(?:milli|micro|nano|pico|kilo|centi|deci)-?(?:g|l|m[eo][tl]|eq).*"
)


def is_filler(word: str) -> bool:
    """Return whether a word only joins a basis to its unit, like the "of" in % of label claim."""
    return word.lower() in _FILLERS and not word.istitle()  # In is indium


def is_basis_word(word: str, after_amount: bool, is_first: bool) -> bool:
    """Return whether a word that follows a unit is part of its basis, and no further unit."""
    plain = _without_marks(word)
    if _ALSO_UNITS.fullmatch(word):
        return after_amount or not is_first
    if not is_first and plain in _LATER_WORDS:
        return True
    if plain in ("KOH", "TEQ", "LC"):
        return True
    stem = word.rstrip("0123456789")
    if is_unit_name(stem):
        return False
    if plain.lower() in _USUAL_SPELLING or plain.lower() in _SHORT_WORDS:
        return True
    if _MULTIPLIER.fullmatch(plain.lower()):
        return False
    if is_formula(plain):
        return not spellings_in_capitals(word)
    if spellings_in_capitals(stem):
        return False
    if len(stem) <= 3 and word.count(".") < 2:
        return len(plain) > 1 and plain.isupper()  # an abbreviation, such as GAE
    if any(map(str.isdigit, plain)) and not plain[0].isupper():
        return False
    # What is left is a basis, unless it looks like a misspelt word for a size, such as "miligram".
    return not get_close_matches(plain.lower(), _WORDS_WITH_A_SIZE, cutoff=0.8)


def may_touch_its_unit(word: str) -> bool:
    """Return whether a word is surely a basis even with no space before it, as in mgKOH and gDW."""
    plain = _without_marks(word)
    return is_formula(plain) or plain.lower() in _USUAL_SPELLING


def is_formula(word: str) -> bool:
    """Return whether a word is made of the symbols of elements, with counts: CaCO3, NO3-N."""
    is_word_in_capitals = len(word) > 3 and word.isalpha() and word.isupper()  # FISH
    return bool(_FORMULA.fullmatch(word)) and not is_word_in_capitals


def is_substance(basis: str) -> bool:
    """Return whether a basis says what was counted, as N does, rather than what it was counted in."""
    return basis == "TEQ" or (is_formula(basis) and basis not in ("RH", "MS"))


def basis_named(words: list[str]) -> str:
    """Return the one name that every spelling of a basis has: dw for "DW", "d.w." and "on dry basis"."""
    plain = [_without_marks(word) for word in words if not is_filler(word)]
    phrase = " ".join(plain)
    if phrase.lower() in _USUAL_SPELLING and phrase not in ("Ar", "Rh"):  # argon and rhodium
        return _USUAL_SPELLING[phrase.lower()]
    return " ".join(map(_in_usual_case, plain))


def _without_marks(word: str) -> str:
    """Return a word without its full stops, and an ion without the sign of its charge."""
    word = re.sub(r"(?<=[0-9])\^[0-9]", "", word)  # SO4²⁻ is SO4, but Fe²⁺ is not Fe³⁺
    return word.replace(".", "").replace("^", "").rstrip("+-")


def _in_usual_case(word: str) -> str:
    lower = word.lower()
    if lower in _SHORT_WORDS or lower in ("dry", "wet", "eq"):
        return lower
    if is_formula(word):
        return word  # Co is not CO
    if len(word) <= 3 or any(map(str.isdigit, word)):
        return word.upper()
    return lower
