"""Names of analytes in which letter case carries meaning: Co is cobalt, and CO is carbon monoxide."""

import re
import unicodedata

# Both spellings name something that laboratories measure or label. PB, CU and NI are not here: they are
# how a LIMS that writes in capitals spells Pb, Cu and Ni.
_NAMESAKES = [
    {"Co": "cobalt", "CO": "carbon monoxide"},
    {"Hf": "hafnium", "HF": "hydrogen fluoride"},
    {"No": "nobelium", "NO": "nitric oxide"},
    {"Cn": "copernicium", "CN": "cyanide"},
    {"Cs": "caesium", "CS": "carbon monosulfide"},
    {"Po": "polonium", "PO": "propylene oxide"},
    {"Tc": "technetium", "TC": "total carbon"},
    {"CoS": "cobalt sulfide", "COS": "carbonyl sulfide"},
    {"CoCl2": "cobalt chloride", "COCl2": "phosgene"},
]
_MEANINGS = {spelling: meaning for pair in _NAMESAKES for spelling, meaning in pair.items()}
_FORMULA = re.compile(r"(?:[A-Z][a-z]?[0-9]*)+")
_BETWEEN_WORDS = re.compile(r"[\s,;()\[\]]+")


def spelling(name: str) -> str:
    """Return a name with its letter case, but without differences of spacing and Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", name).split())


def confusion(name: str, other: str) -> str | None:
    """Return, in words, the two substances that names which differ only in letter case stand for, if they do."""
    for one, two in _differing_words(name, other):
        if one in _MEANINGS and two in _MEANINGS:
            return f"{one} is {_MEANINGS[one]}, and {two} is {_MEANINGS[two]}"
    return None


def can_stand_together(name: str, other: str) -> bool:
    """Return whether names that differ only in letter case can both be meant: they differ in a chemical formula."""
    return any(_FORMULA.fullmatch(one) and _FORMULA.fullmatch(two) for one, two in _differing_words(name, other))


def _differing_words(name: str, other: str) -> list[tuple[str, str]]:
    words = _BETWEEN_WORDS.split(spelling(name))
    other_words = _BETWEEN_WORDS.split(spelling(other))
    return [(one, two) for one, two in zip(words, other_words, strict=False) if one != two]
