"""Splits one table into several, for the answer "one calculation for each"."""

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
_TOO_MANY = "There are too many groups for one calculation each. Choose one, or split the table."


class Part(NamedTuple):
    """One group of a table's rows, read as a table of its own."""

    name: str
    reading: Reading
    key: str = ""  # of `Options.other_columns`…
    answer: str = ""  # …and the answer there that selects this part

    @property
    def unit(self) -> str:
        """The unit of its figures, if the table gives one and no other."""
        units: set[str] = set()
        for sources in self.reading.sources.values():
            units.update(source.unit for source in sources if source.unit)
        if len(units) == 1:
            return units.pop()
        return ""


def splitting_question(reading: Reading) -> Question | None:
    """Return the open question that was answered with "one for each", if there is one."""
    for question in reading.questions:
        if question.option == "other_columns" and reading.options.answer_to(question) == EACH and question.groups:
            return question
    return None


def parts_of(reading: Reading, columns: Sequence[Column]) -> list[Part]:
    """Return a reading for each group, or the reading itself where it is not to be split."""
    question = splitting_question(reading)
    if question is None:
        return [Part("", reading)]
    names = question.groups
    rows_to_read = len(names) * len(reading.grid.rows)
    if len(names) >= MOST_CHOICES or rows_to_read > _MOST_ROWS:
        raise Refusal("", _TOO_MANY)
    key = str(question.column)
    parts = []
    for name in names:
        answer = ONLY + name
        answers = {**reading.options.other_columns, key: answer}
        options = replace(reading.options, other_columns=answers)
        group = read_table(reading.grid, columns, options)
        for part in parts_of(group, columns):  # a second column may split it further
            full_name = name or "(empty)"
            if part.name:
                full_name += f", {part.name}"
            parts.append(Part(full_name, part.reading, key, answer))
        if len(parts) > MOST_CHOICES:
            raise Refusal("", _TOO_MANY)
    return parts
