"""One table as several, for the answer "one calculation for each"."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from labunc.calc.refusal import Refusal
from labunc.tables.columns import Column
from labunc.tables.findings import Reading
from labunc.tables.groups import MOST_CHOICES
from labunc.tables.options import EACH, ONLY, Question
from labunc.tables.reader import read_table

_MOST_ROWS = 1_000_000  # in all, since each part is read from the whole table


class Part(NamedTuple):
    name: str
    reading: Reading


def groups_of(question: Question) -> list[str]:
    """Return the labels for which a question offers "only this one"."""
    answers = [str(choice.value) for choice in question.choices]
    return [answer.removeprefix(ONLY) for answer in answers if answer.startswith(ONLY)]


def splitting_question(reading: Reading) -> Question | None:
    """Return the open question that was answered with "one for each", if there is one."""
    for question in reading.questions:
        if question.option == "other_columns" and reading.options.answer_to(question) == EACH and groups_of(question):
            return question
    return None


def parts_of(reading: Reading, columns: Sequence[Column]) -> list[Part]:
    """Return a reading for each group, or the reading itself where it is not to be split."""
    question = splitting_question(reading)
    if question is None:
        return [Part("", reading)]
    names = groups_of(question)
    if len(names) >= MOST_CHOICES or len(names) * len(reading.grid.rows) > _MOST_ROWS:
        raise Refusal("", "There are too many groups for one calculation each. Choose one, or split the table.")
    parts = []
    for name in names:
        answers = {**reading.options.other_columns, str(question.column): ONLY + name}
        group = read_table(reading.grid, columns, replace(reading.options, other_columns=answers))
        for part in parts_of(group, columns):
            parts.append(Part(", ".join(filter(None, (name or "(empty)", part.name))), part.reading))
        if len(parts) > MOST_CHOICES:
            raise Refusal("", "There are too many groups for one calculation each. Choose one, or split the table.")
    return parts
