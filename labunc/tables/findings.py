"""What reading a table gives: its values, and everything the user should see before they are used."""

import re
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Self

from labunc.calc.refusal import Fault, Refusal
from labunc.tables.columns import Source
from labunc.tables.grid import Grid, GridRow
from labunc.tables.options import Options, Question

MAX_FAULTS = 200

Reason = Literal["title", "empty", "repeated header", "units", "comment", "summary", "left out"]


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

    @property
    def ok(self) -> bool:
        return not (self.faults or self.questions)

    @property
    def unused(self) -> list[Source]:
        used = {source.index for sources in self.sources.values() for source in sources}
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

    def skip(self, row: GridRow, reason: Reason) -> None:
        self.skipped.append(Skipped(row.number, reason, " ".join(filter(None, row.cells))[:200]))
