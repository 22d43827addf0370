"""What a column holds, judged by its cells and in any language: a count of the rows, dates, units, signs, factors."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import pairwise

from labunc.calc import numerals
from labunc.calc.numerals import DecimalMark
from labunc.tables import dates
from labunc.tables.bounds import RELATIONS
from labunc.tables.cells import is_missing, looks_like_value
from labunc.tables.grid import StoredNumber
from labunc.tables.units import is_unit, looks_like_unit

_SAMPLE = 200  # cells that are enough to tell names, dates or a count
_WHOLE = re.compile(r"#?([0-9]{1,9})[.)]?")
_CLOCK = re.compile(r"\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?", re.IGNORECASE)
_WRITTEN_FACTOR = re.compile(r"1 ?[:/] ?(\d[\d.,]*)|[x×х] ?(\d[\d.,]*)|(\d[\d.,]*) ?[x×х]", re.IGNORECASE)


def filled(texts: Iterable[str]) -> list[str]:
    """Return the cells that are not missing."""
    return [text for text in texts if not is_missing(text)]


def whole_numbers(texts: Sequence[str]) -> list[int]:
    """Return the first numbers of a column if all are whole, else none. Words, as of a footer, are passed over."""
    numbers = []
    for text in filled(texts[:_SAMPLE]):
        if match := _WHOLE.fullmatch(text):
            numbers.append(int(match[1]))
        elif looks_like_value(text):
            return []
    return numbers


def counts_rows(texts: Sequence[str]) -> bool:
    """Return whether a column counts 1, 2, 3 or 0, 1, 2. It may stay on a number, or start again."""
    numbers = whole_numbers(texts)
    if len(set(numbers)) < 3 or numbers[0] > 1:
        return False
    start = numbers[0]
    return all(after in (before, before + 1, start) for before, after in pairwise(numbers))


def numbers_rows(texts: Sequence[str]) -> bool:
    """Return whether a column counts rows, or runs on by one from any number, as the runs 101, 102, 103, 104 do."""
    numbers = whole_numbers(texts)
    steps = {after - before for before, after in pairwise(numbers)}
    if len(numbers) > 3 and steps == {1}:
        return True
    return counts_rows(texts)


def _with_digits(texts: Sequence[str]) -> list[str]:
    """Return the first cells that have a digit, so that words, as of a footer, are passed over."""
    cells = filled(texts[:_SAMPLE])
    return [text for text in cells if any(map(str.isdigit, text))]


def holds_dates(texts: Sequence[str]) -> bool:
    """Return whether a column's cells are dates."""
    cells = _with_digits(texts)
    return bool(cells) and all(map(dates.readings, cells))


def holds_times(texts: Sequence[str]) -> bool:
    """Return whether a column's cells are times of day."""
    cells = _with_digits(texts)
    return bool(cells) and all(map(_CLOCK.fullmatch, cells))


def holds_names(texts: Sequence[str]) -> bool:
    """Return whether a column's cells all start with a letter, and none is a value such as `n.d.`."""
    cells = [text for text in texts[:_SAMPLE] if text]
    if not cells:
        return False
    return all(cell[0].isalpha() and not looks_like_value(cell) for cell in cells)


def holds_numbers(texts: Sequence[str]) -> bool:
    """Return whether most of a column's filled cells are numbers."""
    cells = filled(texts[:_SAMPLE])
    numbers = [text for text in cells if numerals.readings(text.removesuffix("%"))]
    return 2 * len(numbers) > len(cells)


def holds_signs(texts: Sequence[str]) -> bool:
    """Return whether a column has `<` or `>`, and otherwise at most `=`."""
    signs = set(filled(set(texts))) - {"="}
    return bool(signs) and signs <= RELATIONS.keys()


def holds_units(texts: Sequence[str]) -> bool:
    """Return whether most of a column's different cells are units. Initials such as ML or Mm prove nothing."""
    cells = filled(set(texts))
    if len(cells) > _SAMPLE:
        return False
    plain = [cell for cell in cells if looks_like_unit(cell) and not _may_be_initials(cell)]
    if not plain:
        return False
    if any(not cell.isalpha() for cell in plain):  # mg/L is no one's name
        return 2 * sum(map(is_unit, cells)) >= len(cells)
    return all(map(is_unit, cells))


def _may_be_initials(text: str) -> bool:
    return text.isalpha() and text[0].isupper() and text not in ("NTU", "CFU", "Bq", "MPa")


def is_written_as_factor(text: str) -> bool:
    """Return whether a cell is such as `1:10`, `×10` or `10x`."""
    return bool(_WRITTEN_FACTOR.fullmatch(text))


def factor_of(text: str, mark: DecimalMark | None) -> Decimal | None:
    """Return the 10 of `10`, `1:10`, `×10` or `10x`, or None for what is not certainly one positive number."""
    if isinstance(text, StoredNumber):
        mark = "."
    if match := _WRITTEN_FACTOR.fullmatch(text):
        (text,) = filter(None, match.groups())  # the digits of whichever spelling matched
    by_mark = numerals.readings(text)
    if mark in by_mark:
        meanings = {by_mark[mark]}
    else:
        meanings = set(by_mark.values())
    if len(meanings) != 1 or min(meanings) <= 0:
        return None
    return meanings.pop()
