"""A reading as the user sees it before anything is saved."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from labunc.calc.refusal import quoted
from labunc.tables import ENCODINGS, Censored, Column, Question, Reading, Row, Skipped, Source, TableFault
from labunc.tables.grid import GridRow
from labunc.tables.options import EACH, ONLY
from labunc.web.imports.entry import TableEntry
from labunc.web.imports.faults import LikeFaults, by_kind, example_rows
from labunc.web.templatetags.figures import plain
from labunc.web.templatetags.pages import when

FIRST_ROWS = 15
MAX_CELLS = 20_000  # of the rows with faults, in a wide table
LISTED = 20
MOST_BUTTONS = 12


class Setting(NamedTuple):
    """One field of `Options`, as a choice on the page."""

    name: str
    label: str
    choices: list[tuple[str, str]]
    chosen: str

    @property
    def is_answered(self) -> bool:
        return self.chosen in dict(self.choices)

    @property
    def is_long(self) -> bool:
        """Whether it has too many choices for radio buttons."""
        return len(self.choices) > MOST_BUTTONS


class Heading(NamedTuple):
    source: Source
    column: Column | None
    otherwise: str  # what it is for, where no column takes it


class Cell(NamedTuple):
    text: str
    style: str


class Line(NamedTuple):
    number: int
    cells: list[Cell]
    faults: list[TableFault]


def _shown(value: Any) -> str:
    match value:
        case bool():
            return _("yes") if value else _("no")
        case Decimal():
            return plain(value)
        case Censored(limit=Decimal() as limit):
            return value.relation + plain(limit)
        case datetime():  # as typed: it has no zone until it is saved
            return when(value.date()) + ("" if value.time() == time() else f" {value:%H:%M}")
        case date():
            return when(value)
    return str(value)


class Preview:
    def __init__(self, table: TableEntry, reading: Reading, columns: Sequence[Column]) -> None:
        self.table, self.reading, self.columns = table, reading, columns
        self.offers_each = False  # set by a page that can show one calculation for each group

    @cached_property
    def headings(self) -> list[Heading]:
        taken = {s.index: column for column in self.columns for s in self.reading.sources.get(column.name, ())}
        return [Heading(source, taken.get(source.index), self._other_use(source)) for source in self.reading.available]

    def _other_use(self, source: Source) -> str:
        uses = {"qualifiers": _("Qualifiers"), "units": _("Units"), "factors": _("Factors")}
        if source.index in self.reading.applied:
            return uses[self.reading.applied[source.index]]
        if self.table.options.other_columns.get(source.letter, "").startswith((ONLY, EACH)):
            return _("Selects the rows")
        return _("Not used")

    @property
    def columns_shown(self) -> str:
        return ",".join(f"{source.index}:{column.name}" for source, column, _otherwise in self.headings if column)

    @cached_property
    def lines(self) -> list[Line]:
        """The first rows, the first few with each kind of fault, and the last."""
        faults = defaultdict(list)
        for fault in self.reading.faults:
            faults[fault.row].append(fault)
        examples = example_rows(self.reading.faults)
        rows, room = self.reading.rows, MAX_CELLS // max(len(self.headings), 1)
        shown = [row for i, row in enumerate(rows) if i < FIRST_ROWS or row.number in examples or row is rows[-1]]
        typed = {row.number: row for row in self.reading.grid.rows}
        if len(typed) == 1 < len(rows):  # a series stood on end
            return [Line(row.number, list(self._cells(row, GridRow(0, ()), [])), []) for row in shown[:room]]
        return [
            Line(row.number, list(self._cells(row, typed[row.number], faults[row.number])), faults[row.number])
            for row in shown[:room]
        ]

    def _cells(self, row: Row, typed: GridRow, faults: list[TableFault]) -> Iterator[Cell]:
        values: dict[int, Any] = {}
        for column in self.columns:
            cells = row.values[column.name] if column.several else (row.values[column.name],)
            values.update(zip((s.index for s in self.reading.sources[column.name]), cells, strict=False))
        faulty = {fault.source.index for fault in faults if fault.source}
        for source, use, _otherwise in self.headings:
            value, text = values.get(source.index), typed.cell(source.index)
            style = "figure" if use and use.numeric else "" if use else "unused"
            if source.index in self.reading.applied:
                yield Cell(text, "")
            elif source.index in faulty:
                yield Cell(text, f"{style} bad")
            elif use and value is None:
                yield Cell(text or _("missing"), f"{style} unused")
            else:
                yield Cell(_shown(value) if use else text, style)

    @property
    def other_faults(self) -> list[LikeFaults]:
        """Those that no shown row carries."""
        carried = {line.number for line in self.lines if line.faults}
        return by_kind(fault for fault in self.reading.faults if fault.row not in carried)

    @property
    def left_out(self) -> list[Skipped]:
        return [row for row in self.reading.skipped if row.reason == "left out"]

    @property
    def left_out_numbers(self) -> list[str]:
        return [str(row.number) for row in self.left_out]

    @property
    def skipped(self) -> list[tuple[Skipped, str]]:
        reasons = {
            "title": _("a title"),
            "repeated header": _("a repeated header"),
            "units": _("units"),
            "comment": _("a comment"),
            "summary": _("a summary"),
            "struck out": _("struck out"),
        }
        return [(row, reasons[row.reason]) for row in self.reading.skipped if row.reason in reasons]

    @property
    def empty_rows(self) -> int:
        return sum(row.reason == "empty" for row in self.reading.skipped)

    @property
    def column_questions(self) -> list[str]:
        return [question.message for question in self.reading.questions if question.option == "assignment"]

    @cached_property
    def questions(self) -> list[Setting]:
        return [self._setting(one, one.message) for one in self.reading.questions if one.option != "assignment"]

    def _setting(self, question: Question, label: str) -> Setting:
        choices = [(str(value), text) for value, text in question.choices]
        if self.offers_each and question.groups:
            choices.insert(len(question.groups), (EACH, _("One calculation for each")))
        name = question.option if question.column is None else f"{question.option}:{question.column}"
        return Setting(name, label, choices, self.table.options.answer_to(question) or "")

    @property
    def settings(self) -> list[Setting]:
        """What can be changed, but for what is being asked about."""
        chosen = {name: "" if value is None else str(value) for name, value in vars(self.table.options).items()}
        settings = [
            Setting(name, label, list(choices.items()), chosen[name])
            for name, label, choices, applies in self._possible_settings()
            if applies or chosen[name]
        ]
        settings += [self._setting(question, capfirst(question.title)) for question in self.reading.settled]
        meanings = [("yes", _("Yes")), ("no", _("No"))]
        for word, meaning in self.table.options.words.items():
            settings.append(Setting(f"words:{word}", _("%s means") % quoted(word), meanings, meaning))
        asked = {question.name for question in self.questions}
        return list({setting.name: setting for setting in settings if setting.name not in asked}.values())

    @property
    def waiting_answers(self) -> list[tuple[str, str]]:
        """Answers whose own question is not put while an earlier one is open. They must not be lost meanwhile."""
        options = self.table.options
        answers = {f"other_columns:{key}": answer for key, answer in options.other_columns.items()}
        shown = {setting.name for setting in (*self.questions, *self.settings)}
        return [(name, answer) for name, answer in answers.items() if name not in shown]

    @property
    def needs_an_answer(self) -> bool:
        return any(not question.is_answered for question in self.questions) or bool(self.column_questions)

    def _possible_settings(self) -> Iterator[tuple[str, str, dict[str, str], bool]]:
        origin = self.reading.grid.origin
        is_text = origin.format == "text"
        yield "sheet", _("Sheet"), {name: name for name in origin.sheets}, len(origin.sheets) > 1
        numbers = {row.number for row in self.reading.grid.rows[:LISTED]} | {self.table.options.header_row or 0}
        rows = {str(number): _("Row %s") % number for number in sorted(numbers - {0})}
        yield "header_row", _("Header"), {"0": _("There is no header")} | rows, True
        separators = {
            "tab": _("Tab"),
            "semicolon": _("Semicolon"),
            "comma": _("Comma"),
            "bar": _("Bar"),
            "space": _("Spaces"),
            "none": _("None: one column"),
        }
        yield "separator", _("Separator"), separators, is_text
        yield "encoding", _("Encoding"), dict(ENCODINGS), origin.encoding_guessed
        yield "decimal_mark", _("Decimal mark"), {".": _("Point"), ",": _("Comma")}, False
        yield "date_order", _("Dates"), {"day-first": _("Day first"), "month-first": _("Month first")}, False
        yield "percent_as", _("%s stands for") % "50 %", {"percent": "50", "fraction": plain(0.5)}, False
        small = {"percent": f"{plain(0.5)} %", "fraction": "50 %"}
        yield "small_percentages", _("%s stands for") % plain(0.5), small, False
        yield "summary_rows", _("Summary rows"), {"skip": _("Left out"), "keep": _("Read as data")}, False
        yield "repeated_rows", _("Repeated rows"), {"replicates": _("Replicates"), "faults": _("Mistakes")}, False
