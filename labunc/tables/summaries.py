"""The usual words for a mean, a standard deviation or a total. A footer that has none is found by its figures."""

import re
from collections.abc import Sequence

from labunc.tables.grid import GridRow

_STATISTIC = (
    r"(?:(?:grand|overall|robust|arithmetic|relative|rel|pooled) )?"
    r"(?:means?|averages?|avg|median|r?sd|s d|r s d|std? ?dev|stdev [sp]|stand(?:ard)? dev(?:iation)?|cv"
    r"|standard error|variance|mittelwert|mittel|standardabweichung|moyenne|[ée]cart type|media|promedio"
    r"|deviazione standard|среднее|ско|середнє|стандартное отклонение|стандартне відхилення|x̄)"
)
_TOTAL = r"(?:grand |sub ?)?totals?|totale|sum|summe|gesamt|somme|итого|всего|сумма|разом|всього|сума"
_CERTAIN = re.compile(rf"{_STATISTIC}|{_TOTAL}")
_OPENING = re.compile(rf"{_STATISTIC} .*|(?:{_TOTAL}) (?:of all|n|rows|results|samples|\d+).*")
# These are as often an element, a unit or a laboratory's code, so they count only at the foot.
_POSSIBLE = re.compile(r"n|s|mw|std|sem|count|range|min(?:imum)?|max(?:imum)?")


def _words(text: str) -> str:
    return " ".join(re.sub(r"\([^()]*\)|[-_.,:=%]", " ", text[:80].lower()).split())


def is_summary_heading(text: str) -> bool:
    words = _words(text)
    return bool(_CERTAIN.fullmatch(words) or _OPENING.fullmatch(words) or (words != "s" and _at_foot(words)))


def _at_foot(words: str) -> bool:
    return bool(_POSSIBLE.fullmatch(words))


def label_at(row: GridRow, *, at_foot: bool) -> int | None:
    """Where in the row a word such as "Mean" stands."""
    first = True
    for index, cell in enumerate(row.cells):
        if cell and not cell[0].isdigit():
            words = _words(cell)
            if _CERTAIN.fullmatch(words):
                return index
            if first and (_OPENING.fullmatch(words) or (at_foot and _at_foot(words))):
                return index
        first = first and not cell
    return None


def labelled_rows(rows: Sequence[GridRow]) -> dict[int, int]:
    """Return the rows that have such a word: their numbers, each with the index of the word's column."""
    labelled = {}
    at_foot = True
    for row in reversed(rows):
        index = label_at(row, at_foot=at_foot)
        if index is None:
            at_foot = False
        else:
            labelled[row.number] = index
    return labelled
