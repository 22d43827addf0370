"""Columns that qualify the results: signs such as `<`, words such as `ND`, and a laboratory's own marks."""

import re
from collections.abc import Sequence

from labunc.calc.refusal import quoted
from labunc.tables import contents, groups, headers
from labunc.tables.body import Body
from labunc.tables.bounds import RELATIONS, sign_of, threshold_of
from labunc.tables.cells import is_missing
from labunc.tables.columns import Source
from labunc.tables.findings import column_question, located
from labunc.tables.grid import reworded
from labunc.tables.options import BELOW, IGNORE, SIGNS, Choice

_HEADERS = re.compile(r".*qualifiers?|qual|(?:result|lab|qc|data)?flags?|excluded?|outlier|omit|rejected")
_MARK = re.compile(r"[A-Z*!?~≈†]{1,2}")
_ABBREVIATED = {"LT": "<", "LE": "≤", "GT": ">", "GE": "≥"}
_MOST_MARKS = 6
_NO_SIGNS = Choice(SIGNS, "It does not qualify the results")


def use_qualifiers(body: Body) -> list[Source]:
    """Join each column of qualifiers to its results, or ask. Return the columns that were dealt with."""
    if not body.results:
        return []
    unused = body.reading.unused
    of_signs = [source for source in unused if contents.holds_signs(body.texts(source))]
    dealt_with = []
    for source in unused:
        if source in of_signs:
            _use_signs(body, source, _evident_results(body, source, of_signs))
        elif _has_bounds(body, source):
            _use_signs(body, source, [])
        elif marks := _marks(body, source):
            _ask_about_marks(body, source, marks)
        else:
            continue
        dealt_with.append(source)
    return dealt_with


def _is_bound(text: str) -> bool:
    return text in RELATIONS or text in _ABBREVIATED or threshold_of(text) is not None


def _has_bounds(body: Body, source: Source) -> bool:
    """Whether some cell, among whatever else, says that a result is a bound where the result itself does not."""
    texts = body.texts(source)
    cells = set(contents.filled(set(texts)))
    bounds = set(filter(_is_bound, cells))
    if not bounds or contents.holds_numbers(texts):  # another analyte's results have bounds of their own
        return False
    if all(texts) and cells != bounds and all(cell.isalpha() and cell.isupper() and len(cell) < 4 for cell in cells):
        return False  # ND among initials
    results = body.results
    for row in body.rows:
        stated = [row.cell(result.index) for result in results]
        if row.cell(source.index) in bounds and not any(sign_of(text) or threshold_of(text) for text in stated):
            return True
    return False


def _evident_results(body: Body, source: Source, of_signs: Sequence[Source]) -> list[Source]:
    """Return the column that these signs belong to, or none where that takes a guess."""
    results = body.results
    if not body.sources(lambda column: column.numeric and column.required):
        return []
    if len(results) > 1:
        sides = [side for side in (-1, 1) if all(body.beside(signs, side) in results for signs in of_signs)]
        if len(sides) != 1 or len(of_signs) < 2:
            return []
        return [result for result in results if result == body.beside(source, sides[0])]
    left, right = body.beside(source, -1), body.beside(source, 1)
    if right in results:
        return results
    if len(of_signs) > 1 and not (left in results and all(body.beside(one, 1) not in results for one in of_signs)):
        return []
    if left in results and _HEADERS.fullmatch(headers.key(source.label)):
        return results
    # A sign in every row, in front of another figure, is as likely that of a limit.
    if right and contents.holds_numbers(body.texts(right)) and set(body.texts(source)) <= RELATIONS.keys():
        return []
    if left not in results and any(side and contents.holds_numbers(body.texts(side)) for side in (left, right)):
        return []
    return results


def _use_signs(body: Body, source: Source, evident: Sequence[Source]) -> None:
    results = body.results
    owners = [[result] for result in results]
    if len(results) > 1:
        owners.append(results)
    choices = [Choice(_answer(owner), f"It qualifies {' and '.join(map(str, owner))}") for owner in owners]
    first = next(row for row in body.rows if _is_bound(row.cell(source.index)))
    doubt = f"{quoted(first.cell(source.index))} may say that a result is a bound. Choose what this column qualifies."
    question = column_question(source, located(doubt, first.number, source), (*choices, _NO_SIGNS))
    answer = body.reading.decide(question, _answer(evident) if evident else None)
    for owner in owners:
        if answer == _answer(owner):
            _join(body, source, owner, body.texts(source))


def _answer(results: Sequence[Source]) -> str:
    return SIGNS + ",".join(result.letter for result in results)


def _join(body: Body, source: Source, results: Sequence[Source], qualifiers: Sequence[str]) -> None:
    for result in results:
        cells = [_qualified(cell, qualifier) for cell, qualifier in zip(body.texts(result), qualifiers, strict=True)]
        if len(results) > 1:  # a replicate that is missing stays so
            cells = [cell if typed else "" for cell, typed in zip(cells, body.texts(result), strict=True)]
        body.rewrite(result, cells)
    body.reading.applied[source.index] = "qualifiers"
    body.reading.notes.append(f"The qualifiers in {source} were joined to {' and '.join(map(str, results))}.")


def _qualified(cell: str, qualifier: str) -> str:
    qualifier = _ABBREVIATED.get(qualifier, qualifier)
    if threshold_of(qualifier):
        return cell if sign_of(cell) else qualifier
    if qualifier not in RELATIONS or sign_of(cell) == qualifier or (qualifier == "<" and threshold_of(cell)):
        return cell
    return reworded(cell, qualifier + cell)


def _marks(body: Body, source: Source) -> list[str]:
    """Return the marks of a column that flags some results, as U, J or * do."""
    texts = body.texts(source)
    marks = list(dict.fromkeys(text for text in contents.filled(dict.fromkeys(texts)) if text != "="))
    if body.reading.options.other_columns.get(source.letter, "").startswith(BELOW):
        return marks
    has_plain_rows = any(is_missing(text) or text == "=" for text in texts)
    header = headers.key(source.label)
    if _HEADERS.fullmatch(header) and not any(map(_is_bound, marks)):
        varies = has_plain_rows or len(marks) > 1
        return marks if varies or "qual" in header else []
    if not all(map(_MARK.fullmatch, marks)) or not any(len(mark) == 1 for mark in marks):
        return []
    if len(marks) > max(2, len(texts) / 2):  # the names A, B, C, with a gap
        return []
    is_beside = body.beside(source, -1) in body.results or body.beside(source, 1) in body.results
    is_sparse = any(is_missing(label) or label == "=" for label in groups.labels_in(body, source).values())
    return marks if is_beside and is_sparse else []


def _ask_about_marks(body: Body, source: Source, marks: Sequence[str]) -> None:
    texts = body.texts(source)
    first = next(row for row in body.rows if row.cell(source.index) in marks)
    names = groups.names_in(body, groups.labels_in(body, source))
    choices = groups.only_choices([name for name in names if len(names) > 1][:_MOST_MARKS])
    choices += [Choice(BELOW + mark, f"{quoted(mark)} means less than the figure") for mark in marks[:_MOST_MARKS]]
    choices.append(Choice(IGNORE, "The results count as they stand"))
    doubt = f"{quoted(marks[0])} may qualify the result. Choose what it means."
    question = column_question(source, located(doubt, first.number, source), choices)
    answer = body.reading.decide(question) or ""
    if answer.startswith(BELOW):
        signs = ["<" if text == answer.removeprefix(BELOW) else "" for text in texts]
        _join(body, source, body.results, signs)
