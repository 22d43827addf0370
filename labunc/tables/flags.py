"""Words for yes and no. One that is not understood is a question, never a yes."""

from collections.abc import Mapping

_YES = ("yes", "y", "true", "1", "x", "✓", "ja", "wahr", "oui", "vrai", "sì", "так", "да")
_NO = ("no", "n", "false", "0", "nein", "falsch", "non", "faux", "ні", "нет")
_MEANINGS = dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False)


def spelling(text: str) -> str:
    """Return a word in lower case, with single spaces."""
    return " ".join(text.casefold().split())


def known_meaning(text: str) -> bool | None:
    """Return True for a known word for yes, False for one for no, and None for any other."""
    return _MEANINGS.get(spelling(text))


def meaning(text: str, answers: Mapping[str, str]) -> bool | None:
    """Return what a word means, as the user has said or as it is known. None where it must be asked."""
    for word, answer in answers.items():
        if spelling(word) == spelling(text) and answer in ("yes", "no"):
            return answer == "yes"
    return known_meaning(text)
