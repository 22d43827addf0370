"""Columns that qualify the results: signs such as `<`, words such as `ND`, and a laboratory's own marks."""

import re
from collections.abc import Sequence

from labunc.calc.refusal import quoted
from labunc.tables import contents, flags, groups, headers
from labunc.tables.body import Body
from labunc.tables.bounds import RELATIONS, relation_in_remark, sign_of, threshold_of
from labunc.tables.cells import is_missing
from labunc.tables.columns import Source
from labunc.tables.findings import column_question, located
from labunc.tables.grid import reworded
from labunc.tables.options import BELOW, IGNORE, SIGNS, Choice

_HEADERS = re.compile(r".*qualifiers?|qual|(?:result|lab|qc|data)?flags?|excluded?|outlier|omit|rejected")
_HEADERS_OF_KEPT_ROWS = re.compile(r"included?|valid|accept(?:ed)?|used?|reportable")
_REJECTION = re.compile(r"rejected|excluded|invalid(?:ated)?|void(?:ed)?|discarded", re.IGNORECASE)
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
    if text in RELATIONS or text in _ABBREVIATED:
        return True
    return bool(threshold_of(text) or relation_in_remark(text))


def _qualifiers_in(body: Body, source: Source) -> list[str]:
    """Return a column's cells. A remark that repeats the result as a bound, as `< 0.1` beside 0.1, gives its sign."""
    results = body.results
    qualifiers = []
    for row in body.rows:
        text = row.cell(source.index)
        sign = sign_of(text)
        figure = text.removeprefix(sign).strip()
        if sign and figure and len(results) == 1 and figure == row.cell(results[0].index):
            text = sign
        qualifiers.append(text)
    return qualifiers


def _has_bounds(body: Body, source: Source) -> bool:
    """Return whether some cell says that a result is a bound, where the result itself does not."""
    texts = _qualifiers_in(body, source)
    cells = set(contents.filled(set(texts)))
    bounds = set(filter(_is_bound, cells))
    if not bounds or contents.holds_numbers(texts):  # another analyte's results have bounds of their own
        return False
    if all(texts) and cells != bounds and all(map(_are_initials, cells)):
        return False  # ND among initials
    results = body.results
    for row, qualifier in zip(body.rows, texts, strict=True):
        if qualifier not in bounds:
            continue
        stated = [row.cell(result.index) for result in results]
        if not any(sign_of(text) or threshold_of(text) for text in stated):
            return True
    return False


def _are_initials(text: str) -> bool:
    return text.isalpha() and text.isupper() and len(text) < 4


def _evident_results(body: Body, source: Source, of_signs: Sequence[Source]) -> list[Source]:
    """Return the column that these signs belong to, or none where that takes a guess."""
    results = body.results
    if not body.sources(lambda column: column.numeric and column.required):
        return []
    if len(results) > 1:
        return _evident_replicate(body, source, of_signs)
    left = body.beside(source, -1)
    right = body.beside(source, 1)
    if right in results:
        return results
    if len(of_signs) > 1:
        # Signs that follow the results are theirs only if no other signs stand in front of them.
        others_in_front = any(body.beside(signs, 1) in results for signs in of_signs)
        if left not in results or others_in_front:
            return []
    if left in results and _HEADERS.fullmatch(headers.key(source.label)):
        return results
    # A sign in every row, in front of another figure, is as likely that of a limit.
    if _holds_numbers(body, right) and set(body.texts(source)) <= RELATIONS.keys():
        return []
    if left not in results and (_holds_numbers(body, left) or _holds_numbers(body, right)):
        return []
    return results


def _evident_replicate(body: Body, source: Source, of_signs: Sequence[Source]) -> list[Source]:
    """Return the replicate beside these signs, where several columns of signs each have one on the same side."""
    results = body.results
    sides = []
    for side in (-1, 1):
        if all(body.beside(signs, side) in results for signs in of_signs):
            sides.append(side)
    if len(sides) != 1 or len(of_signs) < 2:
        return []
    neighbour = body.beside(source, sides[0])
    return [result for result in results if result == neighbour]


def _holds_numbers(body: Body, source: Source | None) -> bool:
    return source is not None and contents.holds_numbers(body.texts(source))


def _use_signs(body: Body, source: Source, evident: Sequence[Source]) -> None:
    """Join a column of signs to the results that the user names, or else to the evident ones. With neither, ask."""
    results = body.results
    owners = [[result] for result in results]
    if len(results) > 1:
        owners.append(results)
    choices = [Choice(_answer(owner), f"It qualifies {_listed(owner)}") for owner in owners]
    choices.append(_NO_SIGNS)
    qualifiers = _qualifiers_in(body, source)
    first = next(row for row, text in zip(body.rows, qualifiers, strict=True) if _is_bound(text))
    doubt = f"{quoted(first.cell(source.index))} may say that a result is a bound. Choose what this column qualifies."
    question = column_question(source, located(doubt, first.number, source), choices)
    evident_answer = None
    if evident:
        evident_answer = _answer(evident)
    answer = body.reading.decide(question, evident_answer)
    for owner in owners:
        if answer == _answer(owner):
            _join(body, source, owner, qualifiers)


def _listed(results: Sequence[Source]) -> str:
    return " and ".join(map(str, results))


def _answer(results: Sequence[Source]) -> str:
    return SIGNS + ",".join(result.letter for result in results)


def _join(body: Body, source: Source, results: Sequence[Source], qualifiers: Sequence[str]) -> None:
    """Write each row's qualifier into the cells of its results."""
    for result in results:
        cells = []
        for cell, qualifier in zip(body.texts(result), qualifiers, strict=True):
            if not cell and len(results) > 1:  # a replicate that is missing stays so
                cells.append("")
            else:
                cells.append(_qualified(cell, qualifier))
        body.rewrite(result, cells)
    body.reading.applied[source.index] = "qualifiers"
    body.reading.notes.append(f"The qualifiers in {source} were joined to {_listed(results)}.")


def _qualified(cell: str, qualifier: str) -> str:
    """Return a result with its qualifier: `<0.5` for `0.5` and `<`, and `ND` for `0.5` and `ND`."""
    qualifier = _ABBREVIATED.get(qualifier, qualifier)
    if threshold_of(qualifier):
        if sign_of(cell):  # `<0.5` says more than `ND`
            return cell
        return qualifier
    qualifier = relation_in_remark(qualifier) or qualifier
    if qualifier not in RELATIONS:
        return cell
    if sign_of(cell) == qualifier or (qualifier == "<" and threshold_of(cell)):  # the cell says so already
        return cell
    return reworded(cell, qualifier + cell)


def _marks(body: Body, source: Source) -> list[str]:
    """Return the marks of a column that flags some results, as U, J or * do."""
    texts = body.texts(source)
    distinct = dict.fromkeys(texts)
    marks = [text for text in distinct if not _is_unmarked(text)]
    answer = body.reading.options.other_columns.get(source.letter, "")
    if answer.startswith(BELOW):
        return marks
    header = headers.key(source.label)
    if _HEADERS.fullmatch(header) and not any(map(_is_bound, marks)):
        varies = len(marks) > 1 or any(map(_is_unmarked, distinct))
        if varies or "qual" in header:
            return marks
        return []
    if rejections := _rejections(source, marks):
        return rejections
    # Under any other header, the cells must look like marks, stand beside the results, and leave some rows plain.
    has_single_character = any(len(mark) == 1 for mark in marks)
    if not has_single_character or not all(map(_MARK.fullmatch, marks)):
        return []
    if len(marks) > max(2, len(texts) / 2):  # the names A, B, C, with a gap
        return []
    results = body.results
    is_beside = any(body.beside(source, side) in results for side in (-1, 1))
    labels = groups.labels_in(body, source)
    if is_beside and any(map(_is_unmarked, labels.values())):
        return marks
    return []


def _is_unmarked(text: str) -> bool:
    return is_missing(text) or text == "="


def _rejections(source: Source, marks: Sequence[str]) -> list[str]:
    """Return the marks by which a laboratory has set rows aside: "Rejected", or a "no" under "Valid"."""
    if _HEADERS_OF_KEPT_ROWS.fullmatch(headers.key(source.label)):
        refusals = [mark for mark in marks if flags.known_meaning(mark) is False]
        if refusals:
            return refusals
    return [mark for mark in marks if _REJECTION.fullmatch(mark)]


def _ask_about_marks(body: Body, source: Source, marks: Sequence[str]) -> None:
    """Ask what a column's marks mean, and turn into bounds the results whose mark means "less than"."""
    texts = body.texts(source)
    names = groups.names_in(body, groups.labels_in(body, source))
    choices = []
    if len(names) > 1:
        choices += groups.only_choices(names[:_MOST_MARKS])
    for mark in marks[:_MOST_MARKS]:
        choices.append(Choice(BELOW + mark, f"{quoted(mark)} means less than the figure"))
    choices.append(Choice(IGNORE, "The results count as they stand"))
    first = next(row for row in body.rows if row.cell(source.index) in marks)
    doubt = f"{quoted(marks[0])} may qualify the result. Choose what it means."
    question = column_question(source, located(doubt, first.number, source), choices)
    answer = body.reading.decide(question)
    if answer and answer.startswith(BELOW):
        less_than = answer.removeprefix(BELOW)
        signs = ["<" if text == less_than else "" for text in texts]
        _join(body, source, body.results, signs)
