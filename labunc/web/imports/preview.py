"""The preview of an import: how the table was read, shown before anything is saved."""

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
        """Whether one of its choices is chosen."""
        return self.chosen in dict(self.choices)

    @property
    def is_long(self) -> bool:
        """Whether it has too many choices for radio buttons."""
        return len(self.choices) > MOST_BUTTONS


class Heading(NamedTuple):
    """One column of the user's table, and the import's column that takes it."""

    source: Source
    column: Column | None
    otherwise: str  # what it is for, where no column takes it


class Cell(NamedTuple):
    """One cell of the preview, with its CSS classes."""

    text: str
    style: str


class Line(NamedTuple):
    """One row of the preview, under its number in the user's table."""

    number: int
    cells: list[Cell]
    faults: list[TableFault]


def _shown(value: Any) -> str:
    """Return a value that was read, written as the laboratory writes it."""
    match value:
        case True:
            return _("yes")
        case False:
            return _("no")
        case Decimal():
            return plain(value)
        case Censored(limit=Decimal() as limit):
            return value.relation + plain(limit)
        case datetime():  # as typed: it has no zone until it is saved
            day = when(value.date())
            if value.time() == time():
                return day
            return f"{day} {value:%H:%M}"
        case date():
            return when(value)
    return str(value)


def _style(column: Column | None) -> str:
    if not column:
        return "unused"
    if column.numeric:
        return "figure"
    return ""


class _PossibleSetting(NamedTuple):
    name: str
    label: str
    choices: dict[str, str]
    always_shown: bool = False  # or else only once it has an answer


class Preview:
    """What web/imports/preview.html shows of a reading: its first rows, its faults, questions and settings."""

    def __init__(self, table: TableEntry, reading: Reading, columns: Sequence[Column]) -> None:
        self.table = table
        self.reading = reading
        self.columns = columns
        self.offers_each = False  # set by a page that can show one calculation for each group

    @cached_property
    def headings(self) -> list[Heading]:
        """The heading of each of the table's columns."""
        taken = {}
        for column in self.columns:
            for source in self.reading.sources.get(column.name, ()):
                taken[source.index] = column
        headings = []
        for source in self.reading.available:
            column_taking_it = taken.get(source.index)
            headings.append(Heading(source, column_taking_it, self._other_use(source)))
        return headings

    def _other_use(self, source: Source) -> str:
        uses = {"qualifiers": _("Qualifiers"), "units": _("Units"), "factors": _("Factors")}
        if source.index in self.reading.applied:
            return uses[self.reading.applied[source.index]]
        answer = self.table.options.other_columns.get(source.letter, "")
        if answer.startswith((ONLY, EACH)):
            return _("Selects the rows")
        return _("Not used")

    @property
    def columns_shown(self) -> str:
        """The assignment of columns as the form would post it unchanged, such as "0:lab,2:values"."""
        pairs = []
        for source, column, _otherwise in self.headings:
            if column:
                pairs.append(f"{source.index}:{column.name}")
        return ",".join(pairs)

    @cached_property
    def lines(self) -> list[Line]:
        """The first rows, the first few with each kind of fault, and the last."""
        faults: dict[int | None, list[TableFault]] = defaultdict(list)
        for fault in self.reading.faults:
            faults[fault.row].append(fault)
        typed = {row.number: row for row in self.reading.grid.rows}
        # A series that was typed along one row is read as many rows, which have no typed row of their own.
        is_transposed = len(typed) == 1 and len(self.reading.rows) > 1

        lines = []
        for row in self._shown_rows():
            if is_transposed:
                typed_row = GridRow(0, ())
                row_faults = []
            else:
                typed_row = typed[row.number]
                row_faults = faults[row.number]
            cells = list(self._cells(row, typed_row, row_faults))
            lines.append(Line(row.number, cells, row_faults))
        return lines

    def _shown_rows(self) -> list[Row]:
        rows = self.reading.rows
        examples = example_rows(self.reading.faults)
        shown = []
        for index, row in enumerate(rows):
            if index < FIRST_ROWS or row.number in examples or row is rows[-1]:
                shown.append(row)
        most_rows = MAX_CELLS // max(len(self.headings), 1)
        return shown[:most_rows]

    def _values_by_index(self, row: Row) -> dict[int, Any]:
        """Return what was read from each of the row's cells, by the index of its column in the table."""
        values = {}
        for column in self.columns:
            read = row.values[column.name]
            if not column.several:
                read = (read,)
            for source, value in zip(self.reading.sources[column.name], read, strict=False):
                values[source.index] = value
        return values

    def _cells(self, row: Row, typed: GridRow, faults: list[TableFault]) -> Iterator[Cell]:
        """Yield each cell as it was read, or as it was typed where it is faulty or not used."""
        values = self._values_by_index(row)
        faulty = {fault.source.index for fault in faults if fault.source}
        for source, column, _otherwise in self.headings:
            value = values.get(source.index)
            text = typed.cell(source.index)
            style = _style(column)
            if source.index in self.reading.applied:
                yield Cell(text, "")
            elif source.index in faulty:
                yield Cell(text, f"{style} bad")
            elif not column:
                yield Cell(text, style)
            elif value is None:
                yield Cell(text or _("missing"), f"{style} unused")
            else:
                yield Cell(_shown(value), style)

    @property
    def other_faults(self) -> list[LikeFaults]:
        """The faults that no shown row carries, by kind."""
        carried = {line.number for line in self.lines if line.faults}
        return by_kind(fault for fault in self.reading.faults if fault.row not in carried)

    @property
    def left_out(self) -> list[Skipped]:
        """The rows that the user chose to leave out."""
        return [row for row in self.reading.skipped if row.reason == "left out"]

    @property
    def left_out_numbers(self) -> list[str]:
        """The numbers of the rows that the user left out, as text for the form."""
        return [str(row.number) for row in self.left_out]

    @property
    def skipped(self) -> list[tuple[Skipped, str]]:
        """The rows that the reader passed over, each with what it took the row for."""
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
        """How many rows are empty."""
        return sum(row.reason == "empty" for row in self.reading.skipped)

    @property
    def column_questions(self) -> list[str]:
        """The reader's doubts about which column is which."""
        return [question.message for question in self.reading.questions if question.option == "assignment"]

    @cached_property
    def questions(self) -> list[Setting]:
        """The reader's other questions, each as a choice."""
        questions = []
        for question in self.reading.questions:
            if question.option != "assignment":
                questions.append(self._setting(question, question.message))
        return questions

    def _setting(self, question: Question, label: str) -> Setting:
        choices = [(str(value), text) for value, text in question.choices]
        if self.offers_each and question.groups:
            choices.insert(len(question.groups), (EACH, _("One calculation for each")))
        name = question.option
        if question.column is not None:
            name += f":{question.column}"
        chosen = self.table.options.answer_to(question) or ""
        return Setting(name, label, choices, chosen)

    @property
    def settings(self) -> list[Setting]:
        """The options that the user can change, except those that are being asked about."""
        options = self.table.options
        settings = []
        for possible in self._possible_settings():
            value = getattr(options, possible.name)
            chosen = "" if value is None else str(value)
            if possible.always_shown or chosen:
                choices = list(possible.choices.items())
                settings.append(Setting(possible.name, possible.label, choices, chosen))
        for question in self.reading.settled:
            settings.append(self._setting(question, capfirst(question.title)))
        meanings = [("yes", _("Yes")), ("no", _("No"))]
        for word, meaning in options.words.items():
            settings.append(Setting(f"words:{word}", _("%s means") % quoted(word), meanings, meaning))

        # An option may be listed twice by now. The later one is the reader's own question, and takes its place.
        asked = {question.name for question in self.questions}
        by_name = {setting.name: setting for setting in settings if setting.name not in asked}
        return list(by_name.values())

    @property
    def waiting_answers(self) -> list[tuple[str, str]]:
        """Answers whose own question is not put while an earlier one is open. They must not be lost meanwhile."""
        options = self.table.options
        answers = {f"other_columns:{key}": answer for key, answer in options.other_columns.items()}
        shown = {setting.name for setting in (*self.questions, *self.settings)}
        return [(name, answer) for name, answer in answers.items() if name not in shown]

    @property
    def needs_an_answer(self) -> bool:
        """Whether any of the reader's questions is still open."""
        if self.column_questions:
            return True
        return any(not question.is_answered for question in self.questions)

    def _possible_settings(self) -> Iterator[_PossibleSetting]:
        origin = self.reading.grid.origin
        sheets = {name: name for name in origin.sheets}
        yield _PossibleSetting("sheet", _("Sheet"), sheets, always_shown=len(origin.sheets) > 1)
        yield _PossibleSetting("header_row", _("Header"), self._header_choices(), always_shown=True)
        separators = {
            "tab": _("Tab"),
            "semicolon": _("Semicolon"),
            "comma": _("Comma"),
            "bar": _("Bar"),
            "space": _("Spaces"),
            "none": _("None: one column"),
        }
        yield _PossibleSetting("separator", _("Separator"), separators, always_shown=origin.format == "text")
        yield _PossibleSetting("encoding", _("Encoding"), dict(ENCODINGS), always_shown=origin.encoding_guessed)

        marks = {".": _("Point"), ",": _("Comma")}
        yield _PossibleSetting("decimal_mark", _("Decimal mark"), marks)
        orders = {"day-first": _("Day first"), "month-first": _("Month first")}
        yield _PossibleSetting("date_order", _("Dates"), orders)
        half = plain(0.5)
        yield _PossibleSetting("percent_as", _("%s stands for") % "50 %", {"percent": "50", "fraction": half})
        small = {"percent": f"{half} %", "fraction": "50 %"}
        yield _PossibleSetting("small_percentages", _("%s stands for") % half, small)
        summaries = {"skip": _("Left out"), "keep": _("Read as data")}
        yield _PossibleSetting("summary_rows", _("Summary rows"), summaries)
        repeats = {"replicates": _("Replicates"), "faults": _("Mistakes")}
        yield _PossibleSetting("repeated_rows", _("Repeated rows"), repeats)

    def _header_choices(self) -> dict[str, str]:
        """Return the rows that could be the header: the first few, and the one that is chosen."""
        numbers = {row.number for row in self.reading.grid.rows[:LISTED]}
        if self.table.options.header_row:
            numbers.add(self.table.options.header_row)
        choices = {"0": _("There is no header")}
        for number in sorted(numbers - {0}):
            choices[str(number)] = _("Row %s") % number
        return choices
