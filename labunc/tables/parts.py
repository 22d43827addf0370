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
_TOO_MANY = "There are too many groups for one calculation each. Choose one, or split the table."


class Part(NamedTuple):
    name: str
    reading: Reading
    key: str = ""  # of `Options.other_columns`…
    answer: str = ""  # …and the answer there that selects this part

    @property
    def unit(self) -> str:
        """The unit of its figures, if the table gives one and no other."""
        units = {source.unit for sources in self.reading.sources.values() for source in sources if source.unit}
        return units.pop() if len(units) == 1 else ""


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
    if len(names) >= MOST_CHOICES or len(names) * len(reading.grid.rows) > _MOST_ROWS:
        raise Refusal("", _TOO_MANY)
    parts = []
    for name in names:
        answers = {**reading.options.other_columns, str(question.column): ONLY + name}
        group = read_table(reading.grid, columns, replace(reading.options, other_columns=answers))
        for part in parts_of(group, columns):
            names_within = filter(None, (name or "(empty)", part.name))
            parts.append(Part(", ".join(names_within), part.reading, str(question.column), ONLY + name))
        if len(parts) > MOST_CHOICES:
            raise Refusal("", _TOO_MANY)
    return parts
