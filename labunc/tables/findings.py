"""What reading a table gives: its values, and everything the user should see before they are used."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, Self

from labunc.calc.refusal import Fault, Refusal
from labunc.tables.columns import Source
from labunc.tables.grid import Grid, GridRow
from labunc.tables.options import Choice, Options, Question

MAX_FAULTS = 200
# The path of a calculation's fault, such as `results.3.value.1`.
_PATH = re.compile(r"(?:^|\.)(?P<row>[0-9]+)(?:\.(?P<column>[^.]+)(?:\.(?P<source>[0-9]+))?)?(?:\.|$)")

Reason = Literal[
    "title", "empty", "repeated header", "units", "comment", "summary", "left out", "struck out", "other group"
]


class Row(NamedTuple):
    """The values of one row of data, with its number in the user's table."""

    number: int
    values: dict[str, Any]  # by column name: a Value, or a tuple of them where it takes several


class Skipped(NamedTuple):
    """A row that was not read as data, and why."""

    number: int
    reason: Reason
    text: str = ""


class TableFault(NamedTuple):
    """Something that is wrong with a table, with its row and column where it has them."""

    message: str
    row: int | None = None
    source: Source | None = None

    def __str__(self) -> str:
        return located(self.message, self.row, self.source)


def located(message: str, row: int | None, source: Source | None = None) -> str:
    """Return a message with its place in front: "Row 3, column B: …"."""
    if row is None:
        return message
    if source:
        return f"Row {row}, {source}: {message}"
    return f"Row {row}: {message}"


def column_question(source: Source, message: str, choices: Iterable[Choice]) -> Question:
    """Return a question about a column that the import does not ask for."""
    return Question("other_columns", message, tuple(choices), source.letter, str(source))


@dataclass
class Reading:
    """A table as it was understood. A cell with a fault or a question is None, so call `clean` before use."""

    grid: Grid
    header_row: int | None = None
    available: list[Source] = field(default_factory=list)  # every source column that holds something
    sources: dict[str, tuple[Source, ...]] = field(default_factory=dict)  # by column name
    rows: list[Row] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    faults: list[TableFault] = field(default_factory=list)
    more_faults: int = 0  # beyond those listed
    questions: list[Question] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what was assumed
    options: Options = field(default_factory=Options)  # what the user decided
    settled: list[Question] = field(default_factory=list)  # those whose answer can still be changed
    # Source columns that went into the results, by index.
    applied: dict[int, Literal["qualifiers", "units", "factors"]] = field(default_factory=dict)

    @property
    def ok(self) -> bool:
        """Whether there is no fault and no open question."""
        return not (self.faults or self.questions)

    @property
    def unused(self) -> list[Source]:
        """The source columns that were neither assigned nor applied to the results."""
        used = set(self.applied)
        for sources in self.sources.values():
            used.update(source.index for source in sources)
        return [source for source in self.available if source.index not in used]

    def values(self, name: str) -> list[Any]:
        """Return the named column's value in each row."""
        return [row.values[name] for row in self.rows]

    def clean(self) -> Self:
        """Return this reading, or raise a Refusal that lists its open questions and its faults."""
        if self.ok:
            return self
        messages = [question.message for question in self.questions]
        messages += [str(fault) for fault in self.faults]
        if self.more_faults:
            messages.append(f"There are {self.more_faults:,} more faults.")
        raise Refusal.of(Fault("", message) for message in messages)

    def fault(self, message: str, row: int | None = None, source: Source | None = None) -> None:
        """Record a fault. Beyond `MAX_FAULTS` they are only counted."""
        if len(self.faults) < MAX_FAULTS:
            self.faults.append(TableFault(message, row, source))
        else:
            self.more_faults += 1

    def place(self, fault: Fault) -> None:
        """Record a calculation's fault at the row and column that its path points to.

        The path is like `results.3.value`, where 3 counts `rows`. A further number counts the sources of a
        column that takes several.
        """
        path = _PATH.search(fault.path)
        if not path or int(path["row"]) >= len(self.rows):
            self.fault(fault.message)
            return
        row = self.rows[int(path["row"])]
        sources = self.sources.get(path["column"], ())
        if path["source"] and len(sources) > 1:
            position = int(path["source"])
            sources = sources[position : position + 1]
        if len(sources) == 1:
            self.fault(fault.message, row.number, sources[0])
        else:
            self.fault(fault.message, row.number)

    def ask(self, question: Question) -> None:
        """Add a question, unless it is open already: one answer settles every cell in the same doubt."""
        for asked in self.questions:
            if asked.option == question.option and asked.column == question.column:
                return
        self.questions.append(question)

    def decide(self, question: Question, evident: str | None = None) -> str | None:
        """Return the user's answer, or else the one that the table makes evident. With neither, ask."""
        answer = self.options.answer_to(question)
        allowed = [choice.value for choice in question.choices]
        if answer not in allowed:
            answer = evident
        if answer is None:
            self.ask(question)
        else:
            self.settled.append(question)
        return answer

    def give_unit(self, source: Source, unit: str | None) -> None:
        """Record the unit of a source column, where something other than its header tells it."""

        def amended(sources: Iterable[Source]) -> list[Source]:
            changed = []
            for other in sources:
                if other.index == source.index:
                    other = replace(other, unit=unit)
                changed.append(other)
            return changed

        self.available = amended(self.available)
        self.sources = {name: tuple(amended(sources)) for name, sources in self.sources.items()}

    def skip(self, row: GridRow, reason: Reason) -> None:
        """Record that a row is not read as data, with the start of its text."""
        text = " ".join(filter(None, row.cells))
        self.skipped.append(Skipped(row.number, reason, text[:200]))
