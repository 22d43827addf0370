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

Reason = Literal[
    "title", "empty", "repeated header", "units", "comment", "summary", "left out", "struck out", "other group"
]


class Row(NamedTuple):
    number: int
    values: dict[str, Any]  # by column name: a Value, or a tuple of them where it takes several


class Skipped(NamedTuple):
    number: int
    reason: Reason
    text: str = ""


class TableFault(NamedTuple):
    message: str
    row: int | None = None
    source: Source | None = None

    def __str__(self) -> str:
        return located(self.message, self.row, self.source)


def located(message: str, row: int | None, source: Source | None = None) -> str:
    if row is None:
        return message
    return f"Row {row}, {source}: {message}" if source else f"Row {row}: {message}"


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
        return not (self.faults or self.questions)

    @property
    def unused(self) -> list[Source]:
        used = {source.index for sources in self.sources.values() for source in sources} | self.applied.keys()
        return [source for source in self.available if source.index not in used]

    def values(self, name: str) -> list[Any]:
        return [row.values[name] for row in self.rows]

    def clean(self) -> Self:
        """This reading, if it has no fault and no open question."""
        if self.ok:
            return self
        messages = [question.message for question in self.questions] + list(map(str, self.faults))
        if self.more_faults:
            messages.append(f"There are {self.more_faults:,} more faults.")
        raise Refusal.of(Fault("", message) for message in messages)

    def fault(self, message: str, row: int | None = None, source: Source | None = None) -> None:
        if len(self.faults) < MAX_FAULTS:
            self.faults.append(TableFault(message, row, source))
        else:
            self.more_faults += 1

    def place(self, fault: Fault) -> None:
        """Record a fault that was found in these rows later on. Its path is like `results.3.value`, where
        3 counts `rows`; a further number counts the sources of a column that takes several."""
        found = re.search(r"(?:^|\.)([0-9]+)(?:\.([^.]+)(?:\.([0-9]+))?)?(?:\.|$)", fault.path)
        if not found or int(found[1]) >= len(self.rows):
            self.fault(fault.message)
            return
        sources = self.sources.get(found[2], ())
        if found[3] and len(sources) > 1:
            sources = sources[int(found[3]) :][:1]
        self.fault(fault.message, self.rows[int(found[1])].number, sources[0] if len(sources) == 1 else None)

    def ask(self, question: Question) -> None:
        """One answer settles every cell in the same doubt, so each question is put once."""
        if all((asked.option, asked.column) != (question.option, question.column) for asked in self.questions):
            self.questions.append(question)

    def decide(self, question: Question, evident: str | None = None) -> str | None:
        """Return the user's answer, or else the one that the table makes evident. With neither, ask."""
        answer = self.options.answer_to(question)
        if answer not in [choice.value for choice in question.choices]:
            answer = evident
        if answer is None:
            self.ask(question)
        else:
            self.settled.append(question)
        return answer

    def give_unit(self, source: Source, unit: str | None) -> None:
        """Record the unit of a source column, where something other than its header tells it."""

        def amended(sources: Iterable[Source]) -> list[Source]:
            return [replace(one, unit=unit) if one.index == source.index else one for one in sources]

        self.available = amended(self.available)
        self.sources = {name: tuple(amended(sources)) for name, sources in self.sources.items()}

    def skip(self, row: GridRow, reason: Reason) -> None:
        self.skipped.append(Skipped(row.number, reason, " ".join(filter(None, row.cells))[:200]))
