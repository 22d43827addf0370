"""Finding the layouts that were remembered for a table, and reading it by one."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from django.utils.translation import gettext as _

from labunc.calc.refusal import Refusal, quoted
from labunc.layouts import answers
from labunc.layouts.models import RememberedLayout
from labunc.layouts.wording import describe, describe_arrangement
from labunc.records.documents import fingerprint
from labunc.tables import Column, Grid, Options, Reading, read_grid
from labunc.tables.grid import MAX_TITLE_ROWS, GridRow

_MOST_SHEETS = 12


class Arrangement(NamedTuple):
    """One set of columns that an import can read. Where it has only one, that has no name or title."""

    name: str
    title: str
    columns: Sequence[Column]


class Match(NamedTuple):
    """A remembered layout whose headers a table has."""

    layout: RememberedLayout
    arrangement: Arrangement
    grid: Grid
    opening: Options  # how the file was opened to find them


class Recalled(NamedTuple):
    """The options with which a remembered layout reads one table, and sentences that say so."""

    options: Options
    description: list[str]  # of the answers that applied to this table


def purpose_of(columns: Sequence[Column]) -> str:
    """Return a fingerprint of an import's required columns.

    It is the same for imports that need the same columns, such as the several studies of one series of results.
    """
    required = []
    for column in columns:
        if column.required:
            required.append([column.name, column.title, column.kind, column.takes])
    return fingerprint(required)


def headers_in(row: GridRow) -> list[str]:
    """Return a row's cells with their spaces tidied. Letter case and units stay: u is not U, and mg is not µg."""
    return [" ".join(cell.split()) for cell in row.cells]


def header_of(reading: Reading) -> list[str]:
    """Return the headers of a table that was read. Empty if it has none."""
    for row in reading.grid.rows:
        if row.number == reading.header_row:
            return headers_in(row)
    return []


def find_matches(source: bytes | str, grid: Grid, chosen: Options, arrangements: Sequence[Arrangement]) -> list[Match]:
    """Return the layouts in use that fit a table. `grid` is its `source`, opened as the user has `chosen`."""
    opener = _Opener(source, grid, chosen)
    purposes = [purpose_of(arrangement.columns) for arrangement in arrangements]
    matches = []
    for layout in RememberedLayout.objects.filter(retired=False, purpose__in=purposes):
        fitting = [arrangement for arrangement in arrangements if _is_for(layout, arrangement.columns)]
        if not fitting:
            continue
        opened = opener.opened_for(layout)
        if opened:
            its_grid, opening = opened
            matches.append(Match(layout, fitting[0], its_grid, opening))
    return matches


def _is_for(layout: RememberedLayout, columns: Sequence[Column]) -> bool:
    """Return whether the layout was remembered for an import with these columns."""
    if layout.purpose != purpose_of(columns):
        return False
    # A later release may add an optional column to an import, which must not end what was remembered for it.
    offered = [[column.name, column.title] for column in columns]
    return all(column in offered for column in layout.columns)


def _header_row(grid: Grid, layout: RememberedLayout) -> int | None:
    """Return the number of the row that has the layout's headers, or None."""
    for row in grid.rows[:MAX_TITLE_ROWS]:
        if headers_in(row) == layout.headers:
            return row.number
    return None


class _Opener:
    """Opens one file as each layout's was opened, and each way only once."""

    def __init__(self, source: bytes | str, grid: Grid, chosen: Options) -> None:
        self._source = source
        self._grid = grid
        self._chosen = chosen
        self._open = cache(self._read)

    def _read(self, sheet: str | None, encoding: str | None, separator: str | None) -> Grid | None:
        chosen = self._chosen
        if (sheet, encoding, separator) == (chosen.sheet, chosen.encoding, chosen.separator):
            return self._grid
        with suppress(Refusal):
            return read_grid(self._source, Options(sheet=sheet, encoding=encoding, separator=separator))
        return None

    def opened_for(self, layout: RememberedLayout) -> tuple[Grid, Options] | None:
        """Return the grid that has the layout's headers and the options that give it, or None."""
        origin = self._grid.origin
        chosen = self._chosen
        sheet = chosen.sheet
        encoding = chosen.encoding
        if origin.sheet_guessed:
            sheet = self._only_sheet(layout)
            if sheet is None:
                return None
        if origin.encoding_guessed and not encoding:
            encoding = layout.answers.get("encoding")
        # Unless the user chose a separator, try the reader's own first, and then the remembered one.
        separators = [chosen.separator]
        remembered = layout.answers.get("separator")
        if remembered and not chosen.separator:
            separators.append(remembered)
        for separator in separators:
            grid = self._open(sheet, encoding, separator)
            if grid and _header_row(grid, layout):
                return grid, Options(sheet=sheet, encoding=encoding, separator=separator)
        return None

    def _only_sheet(self, layout: RememberedLayout) -> str | None:
        """Return the remembered sheet, unless another has its headers too: January's must not be read for February."""
        sheet = layout.answers.get("sheet")
        sheets = self._grid.origin.sheets
        if sheet not in sheets or len(sheets) > _MOST_SHEETS:
            return None
        for other in sheets:
            grid = self._open(other, None, None)
            if other != sheet and grid and _header_row(grid, layout):
                return None
        return str(sheet)


def recall(match: Match) -> Recalled | None:
    """Return the options that read a table as its layout was remembered. None if its header stands somewhere else."""
    layout = match.layout
    columns = match.arrangement.columns
    options = match.opening
    # PostgreSQL reorders keys, so both mappings are put back in the order in which a form gives them.
    if "assignment" in layout.answers:
        stored = layout.answers["assignment"]
        assignment = {column.name: stored[column.name] for column in columns if column.name in stored}
        options = replace(options, assignment=assignment)
    if "other_columns" in layout.answers:
        other_columns = dict(sorted(layout.answers["other_columns"].items()))
        options = replace(options, other_columns=other_columns)
    header_row = _header_row(match.grid, layout)
    if layout.answers.get("header_row") == header_row:
        options = replace(options, header_row=header_row)

    reading, followed = answers.follow(layout.precedents, match.grid, columns, options)
    if reading.header_row != header_row:
        return None
    used = {name: value for name, value in layout.answers.items() if getattr(options, name)}
    description = describe_arrangement(layout.arrangement)
    description += describe(reading, columns, used, followed)
    return Recalled(reading.options, description)


def recall_named(
    name: str, source: bytes | str, grid: Grid, chosen: Options, arrangements: Sequence[Arrangement]
) -> tuple[Match, Recalled]:
    """Match a table to the layout called `name`, or refuse it. This is for a caller that sees no preview."""
    layout = RememberedLayout.named(name)
    if layout is None:
        raise Refusal("", _("No layout is remembered as %s.") % quoted(name))
    for match in find_matches(source, grid, chosen, arrangements):
        if match.layout != layout:
            continue
        recalled = recall(match)
        if recalled:
            return match, recalled
    raise Refusal("", _("%s was remembered for other headers, or for another import.") % quoted(layout))
