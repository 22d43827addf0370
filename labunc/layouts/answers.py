"""Which answers about a table can be given for the next one with the same headers, and on what evidence.

What the columns are for always holds, as do "only Lead" and "multiply by this factor". Any other answer is given again
only where the reader has the same doubt about the new table, so it never overrules what that table shows. Answers about
particular rows never hold.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypedDict

from labunc.tables import Column, Grid, Options, Question, Reading, read_table
from labunc.tables.cells import looks_like_value
from labunc.tables.grid import GridRow
from labunc.tables.options import BELOW, BLOCK, EACH, MULTIPLY, ONLY

# The options that can hold for another table, with the answers that cannot. One that is not here is asked again.
_CARRIED = {
    "decimal_mark": (),
    "date_order": (),
    "percent_as": (),
    "small_percentages": (),
    "relative_as": (),
    "words": (),
    "other_columns": (EACH,),
    "summary_rows": ("keep",),  # the next table's real footer would count as results
    "struck_out": ("keep",),
}
_PART_BY_ROW = re.compile(rf"{ONLY}from row \d+")
_SOME_MARK = BELOW  # names no mark, so the reader asks which
_MOST_READINGS = 6  # an answer can raise further questions


class Precedent(TypedDict):
    """An answer, with the doubt that it settled."""

    option: str
    key: str | None
    answer: str
    evidence: list[str]  # a table that shows anything else raises a new doubt
    overruled: bool  # whether it was given against the reader's own answer
    title: str  # of the question
    label: str  # of the answer


def standing_answers(options: Options) -> dict[str, Any]:
    """Return the answers that hold for any table with these headers, by the fields of `Options`."""
    answers: dict[str, Any] = {}
    if options.assignment:
        answers["assignment"] = {name: list(indexes) for name, indexes in options.assignment.items()}
    only = {}
    for key, answer in options.other_columns.items():
        if answer.startswith(ONLY) and not _PART_BY_ROW.fullmatch(answer):
            only[key] = answer
    if only:
        answers["other_columns"] = only
    return answers


def precedents_of(reading: Reading, columns: Sequence[Column]) -> list[Precedent]:
    """Return the user's other answers with the doubts that they settled, by reading the table again without them."""
    given = reading.options
    precedents: list[Precedent] = []

    def answer(question: Question, doubtful: Reading) -> str | None:
        chosen = given.answer_to(question)
        if chosen is not None and _can_be_carried(question, chosen, doubtful):
            precedents.append(_precedent(question, chosen, doubtful))
        return chosen

    defaults = Options()
    unanswered = {name: getattr(defaults, name) for name in _CARRIED}
    unanswered.update(standing_answers(given))
    start = replace(given, **unanswered)
    if start != given:
        _answering(reading.grid, columns, start, answer)
    if given.repeated_rows == "replicates" and _mostly_repeat(reading):
        precedents.append(_REPLICATES)
    return precedents


def follow(
    precedents: Sequence[Precedent], grid: Grid, columns: Sequence[Column], options: Options
) -> tuple[Reading, list[Precedent]]:
    """Read a table, answering each doubt that has a precedent. Returns the precedents that were followed, too."""
    followed: list[Precedent] = []

    def answer(question: Question, doubtful: Reading) -> str | None:
        for precedent in precedents:
            if _settles(precedent, question, doubtful):
                followed.append(precedent)
                return precedent["answer"]
        return None

    # The reader may not suspect these columns in this table, as when every row is diluted alike. So it is told.
    for precedent in precedents:
        if precedent["answer"] == MULTIPLY:
            options = _with_answer(options, precedent["option"], precedent["key"], MULTIPLY)
            followed.append(precedent)
        elif precedent["answer"].startswith(BELOW):
            options = _with_answer(options, precedent["option"], precedent["key"], _SOME_MARK)
    reading = _answering(grid, columns, options, answer)
    for precedent in precedents:
        if precedent["option"] != "summary_rows":
            continue
        # The reader may have taken a remembered summary for data.
        unnoticed = _labelled(reading, precedent["evidence"])
        if unnoticed:
            without_summaries = replace(reading.options, skip_rows=unnoticed)
            reading = _answering(grid, columns, without_summaries, answer)
            if precedent not in followed:
                followed.append(precedent)
    if _REPLICATES in precedents and _mostly_repeat(reading):
        reading.options = replace(reading.options, repeated_rows="replicates")
        followed.append(_REPLICATES)
    return reading, followed


def _answering(
    grid: Grid, columns: Sequence[Column], options: Options, answer: Callable[[Question, Reading], str | None]
) -> Reading:
    """Read a table again and again, until `answer` has nothing more to say."""
    reading = read_table(grid, columns, options)
    for _ in range(_MOST_READINGS):
        for question in (*reading.questions, *reading.settled):
            is_open = question.option in _CARRIED and options.answer_to(question) in (None, _SOME_MARK)
            if not is_open:
                continue
            chosen = answer(question, reading)
            if chosen is not None:
                options = _with_answer(options, question.option, question.column, chosen)
        if options == reading.options:
            break
        reading = read_table(grid, columns, options)
    return reading


def _with_answer(options: Options, option: str, key: str | None, answer: str) -> Options:
    value: Any = answer
    if key is not None:
        answers = {**getattr(options, option), key: answer}
        value = dict(sorted(answers.items()))  # as a form gives them back
    return replace(options, **{option: value})


def is_contradicted(precedent: Precedent, options: Options) -> bool:
    """Return whether these options answer the precedent's question in another way."""
    question = Question(precedent["option"], "", (), precedent["key"])
    answer = options.answer_to(question)
    return answer not in (None, _SOME_MARK, precedent["answer"])


def _can_be_carried(question: Question, answer: str, reading: Reading) -> bool:
    """Return whether an answer can hold for another table with the same headers."""
    if answer in _CARRIED[question.option] or answer.startswith(ONLY):
        return False
    evidence = _evidence(question, reading)
    if question.option == "summary_rows":
        # A summary with no label, or with that of a row of data, is known only by its number.
        return "" not in evidence and not _labelled(reading, evidence)
    if question.column == BLOCK:
        # A block that is known only by its row number will start elsewhere in the next table.
        return not any(_PART_BY_ROW.fullmatch(choice) for choice in evidence)
    return True


def _evidence(question: Question, reading: Reading) -> list[str]:
    """Return what an answer is about: the summaries' labels, the kind of file, or the groups and marks on offer."""
    if question.option == "summary_rows":
        return sorted(_summary_labels(reading))
    if question.option in ("decimal_mark", "date_order"):
        origin = reading.grid.origin
        return [f"{origin.format} {origin.separator}"]
    return sorted(str(choice.value) for choice in question.choices)


def _label(row: GridRow) -> str:
    return " ".join(cell for cell in row.cells if cell and not looks_like_value(cell))


def _summary_labels(reading: Reading) -> set[str]:
    numbers = {row.number for row in reading.skipped if row.reason == "summary"}
    return {_label(row) for row in reading.grid.rows if row.number in numbers}


def _labelled(reading: Reading, labels: Sequence[str]) -> tuple[int, ...]:
    """Return the numbers of the rows that were read as data, although they have one of these labels."""
    read_as_data = {row.number for row in reading.rows}
    numbers = []
    for row in reading.grid.rows:
        if row.number in read_as_data and _label(row) in labels:
            numbers.append(row.number)
    return tuple(numbers)


def _settles(precedent: Precedent, question: Question, reading: Reading) -> bool:
    """Return whether the precedent answers this question, on evidence that it has seen before."""
    if precedent["option"] != question.option or precedent["key"] != question.column:
        return False
    if question not in reading.questions and not precedent["overruled"]:
        return False
    is_on_offer = any(str(choice.value) == precedent["answer"] for choice in question.choices)
    if not is_on_offer:
        return False
    evidence = set(_evidence(question, reading))
    return evidence.issubset(precedent["evidence"])


def _precedent(question: Question, answer: str, reading: Reading) -> Precedent:
    evidence = _evidence(question, reading)
    label = answer
    for choice in question.choices:
        if str(choice.value) == answer:
            label = choice.label
            break
    return Precedent(
        option=question.option,
        key=question.column,
        answer=answer,
        evidence=evidence,
        overruled=question not in reading.questions,
        title=question.title,
        label=label,
    )


def _mostly_repeat(reading: Reading) -> bool:
    """Return whether several rows for a name are the rule. Where they are the exception, they may be a slip."""
    counts: Counter[tuple[str, ...]] = Counter()
    for row in reading.rows:
        names = tuple(cell for cell in row.values.values() if isinstance(cell, str))
        counts[names] += 1
    repeated = sum(count > 1 for count in counts.values())
    return 2 * repeated > len(counts)


_REPLICATES = Precedent(
    option="repeated_rows",
    key=None,
    answer="replicates",
    evidence=[],
    overruled=False,
    title="",
    label="",
)
