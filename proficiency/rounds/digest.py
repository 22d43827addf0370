"""The written-down form of a measurand's results, whose SHA-256 a round's snapshot keeps.

Stored fingerprints depend on every character of this form, so it never changes. A new field goes into the snapshot
under a key of its own. docs/rounds.md describes the form for anyone who wants to check it without labunc.
"""

from collections.abc import Iterable

from proficiency.rounds.scored_results import Line

_ESCAPES = {"\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r"}


def results_as_text(lines: Iterable[Line]) -> str:
    """Return the results, one a line. They have no ids, which differ between copies of the same round."""
    return "\n".join(_written(line) for line in lines)


def _written(line: Line) -> str:
    replicates = _listed(_quoted(value) for value in line.values)
    texts = [line.lab, replicates, line.U, line.k, line.exclusion, line.rating]
    scores = [line.value, line.d, line.d_percent, line.z, line.z_prime, line.zeta, line.en]
    cells = [_quoted(str(text)) for text in texts]
    cells += [_number(score) for score in scores]
    cells.append(_quoted(str(line.levels_met)))
    return _listed(cells)


def _listed(cells: Iterable[str]) -> str:
    return f"[{', '.join(cells)}]"


def _number(score: float | None) -> str:
    """Return the shortest decimal that reads back as this float. −0 is 0, since SQLite does not keep the sign."""
    if score is None:
        return "'None'"
    return str(score + 0.0)


def _quoted(text: str) -> str:
    """Return text in single quotes; in double ones if it holds a single quote and no double one."""
    quote = '"' if "'" in text and '"' not in text else "'"
    if text.isprintable() and "\\" not in text and quote not in text:  # nearly all, and a round has millions
        return f"{quote}{text}{quote}"
    escaped = "".join(_escaped(character, quote) for character in text)
    return f"{quote}{escaped}{quote}"


def _escaped(character: str, quote: str) -> str:
    if character == quote:
        return f"\\{quote}"
    if character in _ESCAPES:
        return _ESCAPES[character]
    if character.isprintable():
        return character
    code = ord(character)
    if code <= 0xFF:
        return f"\\x{code:02x}"
    if code <= 0xFFFF:
        return f"\\u{code:04x}"
    return f"\\U{code:08x}"
