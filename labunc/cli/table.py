"""`labunc calc --table`: the rows of the input from a file. What a page would ask, a flag must settle."""

import shlex
import sys
from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from labunc.calc.refusal import Fault, Refusal, quoted
from labunc.calc.text import first_few_and_count
from labunc.tables import Grid, Options, Question, Reading, read_grid, read_table
from labunc.tables.grid import MAX_COLUMNS, column_letter
from labunc.tables.inputs import LAYOUTS, Filled, Layout, plain_layout
from labunc.tables.merging import ways_to_merge
from labunc.tables.options import ANSWERS, BELOW, BLOCK, CONVERT, EACH, IGNORE, MULTIPLY, ONLY, SIGNS
from labunc.tables.parts import parts_of

_MARKS = {"point": ".", "comma": ","}
_LISTED = 10
# The answers about other columns, each of which has the flag of its name.
_COLUMN_ANSWERS = (ONLY, EACH, IGNORE, MULTIPLY, CONVERT, SIGNS, BELOW)


def with_table(name: str, content: bytes, data: Mapping[str, Any], flags: Namespace) -> list[tuple[str, Filled]]:
    """Return the input with the table's rows in it: once, or with `--each` once for every group, by its name."""
    options = _options(flags)
    grid = read_grid(content, options)
    layout = _layout(name, flags.layout, grid, options)
    whole = read_table(grid, layout.columns, options)
    _check_columns_exist(whole)
    inputs = []
    notes: list[str] = []
    for part in parts_of(whole, layout.columns):
        filled = Filled(layout, part.reading, data)
        if not part.reading.ok:
            raise Refusal.of(Fault("", message) for message in _objections(part.reading))
        _check_obeyed(part.reading)
        _merge(name, data, filled, flags.merge)
        inputs.append((part.name, filled))
        notes += _notes(part.reading, filled)
    for note in dict.fromkeys(notes):
        print(f"Note: {note}", file=sys.stderr)
    return inputs


def _merge(name: str, data: Mapping[str, Any], filled: Filled, chosen: str | None) -> None:
    """Join the table to the input's rows in the chosen way. With none it replaces them, if it is clear which."""
    if not (chosen or filled.replaced):
        return
    try:
        ways = {way.name: way for way in ways_to_merge(name, data, filled.fields)}
    except (AttributeError, TypeError):  # the JSON has not been validated yet
        if chosen:
            raise Refusal("", "The JSON's own rows are not in the form that the calculation takes.") from None
        return
    replacing = [way for way in ways if way.startswith(("replace", "fill"))]
    is_clear = len(replacing) <= 1
    if len(ways) == 1 or (is_clear and not chosen):
        return
    if chosen not in ways:
        possible = [way for way in ways.values() if not way.obstacle]
        flags = " or ".join(f"--merge {way.name} ({way.label})" for way in possible)
        raise Refusal("", f"The JSON has such rows already. Give {flags}.")
    way = ways[chosen]
    if way.obstacle:
        raise Refusal("", way.obstacle)
    if way.caution:
        print(f"Note: {way.caution}", file=sys.stderr)
    filled.use(way.data)


def _check_columns_exist(reading: Reading) -> None:
    letters = {source.letter for source in reading.available} | {BLOCK}
    in_use: set[str] = set()
    for sources in reading.sources.values():
        in_use.update(source.letter for source in sources)
    for key, answer in reading.options.other_columns.items():
        flag = _flag_name(answer)
        if key not in letters:
            raise Refusal("", f"{flag} names column {quoted(key)}, which the table does not have.")
        if key in in_use and not answer.startswith(ONLY):
            raise Refusal("", f"{flag} names column {key}, which is in use. Give --column NAME= to set it free.")


def _check_obeyed(reading: Reading) -> None:
    """Note each flag that was meant to change the results but did not, so that it cannot pass as if it had."""
    answered = {question.column for question in reading.settled}
    for key, answer in reading.options.other_columns.items():
        if answer.startswith((MULTIPLY, CONVERT, SIGNS, BELOW)) and key not in answered:
            reading.notes.append(f"{_flag_name(answer)} changed nothing: column {key} holds nothing for it to apply.")


def layouts_of(name: str, chosen: str | None) -> Sequence[Layout]:
    """Return the calculation's layouts, or just the chosen one."""
    if name not in LAYOUTS:
        raise Refusal("", f"{name} has no rows to take from a table. Give all its input as JSON.")
    layouts = LAYOUTS[name]
    if chosen is None:
        return layouts
    for layout in layouts:
        if layout.name == chosen:
            return [layout]
    raise Refusal("", f"There is no layout {quoted(chosen)}. {_choices(layouts)}")


def _choices(layouts: Sequence[Layout]) -> str:
    flags = [f"--layout {layout.name} ({layout.title.lower()})" for layout in layouts]
    return f"Choose {' or '.join(flags)}."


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
    words = dict.fromkeys(flags.yes, "yes") | dict.fromkeys(flags.no, "no")
    options = Options(**chosen, other_columns=_other_columns(flags), words=words)
    assignment = dict(_assignment(text) for text in flags.column)
    return replace(options, assignment=assignment, skip_rows=flags.skip_row)


def _other_columns(flags: Namespace) -> dict[str, str]:
    answers: dict[str, str] = {}
    for answer in _COLUMN_ANSWERS:
        for text in getattr(flags, answer.removesuffix(":")):
            column, equals, rest = text.partition("=")
            key = _column_key(column)
            takes_text = answer.endswith(":")
            flag = f"{_flag_name(answer)} {quoted(text)}"
            if takes_text and not equals:
                raise Refusal("", f"{flag} must be a column's letter, = and a text, such as B=Lead.")
            if equals and not takes_text:
                raise Refusal("", f"{flag} must be a column's letter alone.")
            if key in answers:
                raise Refusal("", f"Two flags name column {quoted(key)}. Give one.")
            if answer == SIGNS:  # its text is the letters of columns
                rest = rest.upper()
            answers[key] = answer + rest
    return answers


def _column_key(typed: str) -> str:
    typed = typed.strip()
    if typed.lower() == BLOCK:
        return BLOCK
    return typed.upper()


def _flag_name(answer: str) -> str:
    return "--" + answer.partition(":")[0]


def _assignment(text: str) -> tuple[str, list[int]]:
    """Return the name and the column indexes that a flag such as "value=B,C" gives."""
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
    """Return the sentence that says which flags answer a question."""
    if question.option == "assignment":
        columns = first_few_and_count([choice.label for choice in question.choices], _LISTED)
        return f"Give --column {question.column}=LETTER, or nothing after the = for none; there are {columns}."
    if question.option == "words":
        word = shlex.quote(str(question.column))
        return f"Give --yes {word} or --no {word}."
    if question.option == "other_columns":
        return f"Give {' or '.join(_column_flags(question))}."
    words = {mark: word for word, mark in _MARKS.items()}
    flag = "--" + question.option.replace("_", "-")
    answers = []
    for value, _label in question.choices[:_LISTED]:
        answers.append(f"{flag} {words.get(str(value), value)}")
    return f"Give {' or '.join(answers)}."


def _column_flags(question: Question) -> Iterator[str]:
    answers = [ONLY + name for name in question.groups[:3]]
    if answers:
        answers.append(EACH)
    for value, _label in question.choices:
        if not str(value).startswith(ONLY):
            answers.append(str(value))
    for answer in answers:
        _, colon, rest = answer.partition(":")
        argument = f"{question.column}={rest}" if colon else str(question.column)
        yield f"{_flag_name(answer)} {shlex.quote(argument)}"


def _notes(reading: Reading, filled: Filled) -> Iterator[str]:
    yield from reading.notes
    answers = reading.options.other_columns
    unused = [source for source in reading.unused if not answers.get(source.letter, "").startswith(ONLY)]
    if unused:
        yield f"Not used: {', '.join(map(str, unused))}."
    skipped = [row for row in reading.skipped if row.reason not in ("empty", "other group")]
    for row in skipped[:_LISTED]:
        yield f"Row {row.number} was passed over ({row.reason}): {quoted(row.text)}"
    if len(skipped) > _LISTED:
        yield f"{len(skipped) - _LISTED:,} more rows were passed over."
    for path in filled.replaced:
        yield f"The table replaces the input's {path}."
