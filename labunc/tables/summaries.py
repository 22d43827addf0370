"""Telling the means, standard deviations and totals in a table from its data."""

import re
from collections.abc import Collection, Sequence
from decimal import Decimal

from labunc.calc import numerals
from labunc.tables.cells import figure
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
_MAX_UNLABELLED = 4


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


def unlabelled(rows: Sequence[GridRow], numeric: Collection[int]) -> Sequence[GridRow]:
    """A few last rows, set off by an empty one, that open with the mean or the sum of those above."""
    for start in range(max(3, len(rows) - _MAX_UNLABELLED), len(rows)):
        if rows[start].number > rows[start - 1].number + 1 and any(
            _sums_up(rows[start].cell(index), rows[:start], index) for index in numeric
        ):
            return rows[start:]
    return ()


def _sums_up(text: str, rows: Sequence[GridRow], index: int) -> bool:
    for mark, shown in numerals.readings(figure(text)).items():
        found = (numerals.readings(figure(row.cell(index))) for row in rows)
        values = [each.get(mark, min(each.values())) for each in found if each]
        step = max(Decimal(1).scaleb(int(shown.as_tuple().exponent)), abs(shown).scaleb(-12))
        total = sum(values, Decimal(0))
        if values and 2 * min(abs(shown - total), abs(shown - total / len(values))) <= step:
            return True
    return False
