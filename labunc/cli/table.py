"""`labunc calc --table`: the rows of the input from a file. What a page would ask, a flag must settle."""

import sys
from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from labunc.calc.refusal import Fault, Refusal, quoted
from labunc.tables import Grid, Options, Question, Reading, read_grid, read_table
from labunc.tables.grid import MAX_COLUMNS, column_letter
from labunc.tables.inputs import LAYOUTS, Filled, Layout, plain_layout
from labunc.tables.options import ANSWERS

_MARKS = {"point": ".", "comma": ","}
_LISTED = 10


def with_table(name: str, content: bytes, data: Mapping[str, Any], flags: Namespace) -> Filled:
    options = _options(flags)
    grid = read_grid(content, options)
    layout = _layout(name, flags.layout, grid, options)
    reading = read_table(grid, layout.columns, options)
    filled = Filled(layout, reading, data)
    if not reading.ok:
        raise Refusal.of(Fault("", message) for message in _objections(reading))
    for note in _notes(reading, filled):
        print(f"Note: {note}", file=sys.stderr)
    return filled


def layouts_of(name: str, chosen: str | None) -> Sequence[Layout]:
    if name not in LAYOUTS:
        raise Refusal("", f"{name} has no rows to take from a table. Give all its input as JSON.")
    if not (found := [layout for layout in LAYOUTS[name] if chosen in (None, layout.name)]):
        raise Refusal("", f"There is no layout {quoted(chosen)}. {_choices(LAYOUTS[name])}")
    return found


def _choices(layouts: Sequence[Layout]) -> str:
    return "Choose " + " or ".join(f"--layout {layout.name} ({layout.title.lower()})" for layout in layouts) + "."


def _layout(name: str, chosen: str | None, grid: Grid, options: Options) -> Layout:
    layouts = layouts_of(name, chosen)
    layout = plain_layout(layouts, lambda layout: read_table(grid, layout.columns, options))
    if layout is None:
        raise Refusal("", f"The headers do not say how this table is arranged. {_choices(layouts)}")
    return layout


def _options(flags: Namespace) -> Options:
    names = ("sheet", "encoding", "separator", "header_row", *ANSWERS)
    chosen: dict[str, Any] = {name: getattr(flags, name, None) for name in names}
    chosen["decimal_mark"] = _MARKS.get(flags.decimal_mark)
    options = Options(**chosen)
    return replace(options, assignment=dict(map(_assignment, flags.column)), skip_rows=flags.skip_row)


def _assignment(text: str) -> tuple[str, list[int]]:
    indexes = {column_letter(index): index for index in range(MAX_COLUMNS)}
    name, equals, letters = text.partition("=")
    wanted = [letter.strip().upper() for letter in letters.split(",") if letter.strip()]
    if not equals or not set(wanted) <= indexes.keys():
        raise Refusal("", f"--column {quoted(text)} must be a name and its columns' letters, such as value=B or B,C.")
    return name.strip(), [indexes[letter] for letter in wanted]


def _objections(reading: Reading) -> Iterator[str]:
    for question in reading.questions:
        yield f"{question.message} {_flags(question)}"
    yield from map(str, reading.faults)
    if reading.more_faults:
        yield f"There are {reading.more_faults:,} more faults."
    if any(fault.row for fault in reading.faults):
        yield "To leave a row out, give --skip-row and its number."


def _flags(question: Question) -> str:
    if question.option == "assignment":
        columns = ", ".join(choice.label for choice in question.choices[:_LISTED])
        return f"Give --column {question.column}=LETTER, or nothing after the = for none; there are {columns}."
    words = {mark: word for word, mark in _MARKS.items()}
    flag = "--" + question.option.replace("_", "-")
    answers = (f"{flag} {words.get(str(value), value)}" for value, _ in question.choices[:_LISTED])
    return f"Give {' or '.join(answers)}."


def _notes(reading: Reading, filled: Filled) -> Iterator[str]:
    yield from reading.notes
    if reading.unused:
        yield f"Not used: {', '.join(map(str, reading.unused[:_LISTED]))}."
    for row in [row for row in reading.skipped if row.reason != "empty"][:_LISTED]:
        yield f"Row {row.number} was passed over ({row.reason}): {quoted(row.text)}"
    for path in filled.replaced:
        yield f"The table replaces the input's {path}."
