"""One spelling for the many ways of typing the same unit."""

import re
import unicodedata

_SUPERSCRIPTS = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_LOOKALIKES = str.maketrans("μ−–⋅∙•×∕", "µ--····/")  # each of the first becomes the one at its place in the second
_REWRITTEN = [
    (re.compile("° ?[CС](?![^\\W\\d_])"), "°C"),
    (re.compile("^(?:DEG C|(?i:degrees? C|(?:° ?|degrees? )Celsius))$"), "°C"),
    (re.compile(r"^(?:[xX·*] ?)?10(?:\^|[*eE](?=[+-]?[0-9]))"), "10^"),  # x10^9/L, 10*9/L and 10E9/L
    (re.compile(r"(?<=mol)(?: ?\(\+\)|\+(?![0-9])|_c| ?\(c\))", re.IGNORECASE), "c"),  # cmol(+), a centimole of charge
    (re.compile(r"^(area|atom|RH)[ -]?%", re.IGNORECASE), r"% \1"),
    (re.compile(r"^(pp[mb]) ?(?:\((?:w/w|m/m)\)|w/w)", re.IGNORECASE), r"\1w"),  # ppm (w/w) is ppmw
    (re.compile(r"^USP (?:U|(?i:units?))\b"), "U USP"),  # not the international unit, nor that of an enzyme
]

_MASS = "(?:wt|m|w)"
_VOLUME = "(?:vol|v)"
_END = r"(?![^\W\d_])"
_PERCENT_FORMS = {
    "% m/m": rf"% ?\(?{_MASS}/{_MASS}\)?|(?:w/w ?|m/m)%",
    "% v/v": rf"% ?\(?{_VOLUME}/{_VOLUME}\)?|v/v ?%",
    "% m/v": rf"% ?\(?{_MASS}/{_VOLUME}\)?|[mw]/v ?%",
    "% v/m": rf"% ?\(?{_VOLUME}/{_MASS}\)?",
}
_PERCENT_WORDS = {"% m/m": "wt|mass|weight|gew", "% v/v": "volume|vol|abv", "mol%": "mole|mol"}
_PERCENTS = [
    *_PERCENT_FORMS.items(),
    *(
        (name, rf"(?:{words})\.?[ -]?%|% ?(?:by )?(?:{words}){_END}(?:\.$)?|% ?\((?:{words})\)")
        for name, words in _PERCENT_WORDS.items()
    ),
]
# Matches a percentage that says what it is a fraction of.
PERCENT = "(?i:" + "|".join(pattern for _, pattern in _PERCENTS) + ")"


def normalised(text: str) -> str:
    """Return a typed unit in the one spelling that the parser reads: "mg·L⁻¹" becomes "mg·L^-1"."""
    text = text.replace("º", "°").replace("˚", "°")
    # NFKC lowers superscripts to plain digits, so they are marked as powers first.
    text = _SUPERSCRIPTS.sub(lambda match: "^" + match[0], text)
    text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)
    text = text.replace("**", "^").replace("( ", "(").replace(" )", ")")
    for pattern, replacement in _REWRITTEN:
        text = pattern.sub(replacement, text)
    return text


def percent_named(text: str) -> str:
    """Return the usual name of a percentage: % m/m for wt%, mass% and % (w/w)."""
    for name, pattern in _PERCENTS:
        if re.fullmatch(pattern, text, re.IGNORECASE):
            return name
    return text


def either_group(match: re.Match[str], first: str, second: str) -> str:
    """Return the text of whichever of two named groups matched, where a pattern allows two spellings."""
    if match[first] is not None:
        return match[first]
    return match[second]
