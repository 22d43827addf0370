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
    options: Options
    description: list[str]  # of the answers that applied to this table


def purpose_of(columns: Sequence[Column]) -> str:
    """The same for imports that need the same columns, such as the several studies of one series of results."""
    return fingerprint(
        [[column.name, column.title, column.kind, column.takes] for column in columns if column.required]
    )


def headers_in(row: GridRow) -> list[str]:
    """Letter case and units stay, since u is not U and mg is not µg."""
    return [" ".join(cell.split()) for cell in row.cells]


def header_of(reading: Reading) -> list[str]:
    """Empty for a table without a header."""
    return next((headers_in(row) for row in reading.grid.rows if row.number == reading.header_row), [])


def find_matches(source: bytes | str, grid: Grid, chosen: Options, arrangements: Sequence[Arrangement]) -> list[Match]:
    """The layouts in use that fit a table. `grid` is its `source`, opened as the user has `chosen`."""
    opener = _Opener(source, grid, chosen)
    purposes = [purpose_of(arrangement.columns) for arrangement in arrangements]
    matches = []
    for layout in RememberedLayout.objects.filter(retired=False, purpose__in=purposes):
        arrangement = next((one for one in arrangements if _is_for(layout, one.columns)), None)
        if arrangement and (opened := opener.opened_for(layout)):
            matches.append(Match(layout, arrangement, *opened))
    return matches


def _is_for(layout: RememberedLayout, columns: Sequence[Column]) -> bool:
    """A later release may add an optional column to an import, which must not end what was remembered for it."""
    offered = [[column.name, column.title] for column in columns]
    return layout.purpose == purpose_of(columns) and all(column in offered for column in layout.columns)


def _header_row(grid: Grid, layout: RememberedLayout) -> int | None:
    return next((row.number for row in grid.rows[:MAX_TITLE_ROWS] if headers_in(row) == layout.headers), None)


class _Opener:
    """Opens one file as each layout's was opened, and each way only once."""

    def __init__(self, source: bytes | str, grid: Grid, chosen: Options) -> None:
        self._source, self._grid, self._chosen = source, grid, chosen
        self._open = cache(self._read)

    def _read(self, sheet: str | None, encoding: str | None, separator: str | None) -> Grid | None:
        if (sheet, encoding, separator) == (self._chosen.sheet, self._chosen.encoding, self._chosen.separator):
            return self._grid
        with suppress(Refusal):
            return read_grid(self._source, Options(sheet=sheet, encoding=encoding, separator=separator))
        return None

    def opened_for(self, layout: RememberedLayout) -> tuple[Grid, Options] | None:
        """The grid that has the layout's headers, and the options that give it."""
        origin, chosen = self._grid.origin, self._chosen
        sheet, encoding = chosen.sheet, chosen.encoding
        if origin.sheet_guessed:
            sheet = self._only_sheet(layout)
            if sheet is None:
                return None
        if origin.encoding_guessed:
            encoding = encoding or layout.answers.get("encoding")
        for separator in dict.fromkeys((chosen.separator, chosen.separator or layout.answers.get("separator"))):
            grid = self._open(sheet, encoding, separator)
            if grid and _header_row(grid, layout):
                return grid, Options(sheet=sheet, encoding=encoding, separator=separator)
        return None

    def _only_sheet(self, layout: RememberedLayout) -> str | None:
        """The remembered sheet, unless another has its headers too: January's must not be read for February."""
        sheet, sheets = layout.answers.get("sheet"), self._grid.origin.sheets
        if sheet not in sheets or len(sheets) > _MOST_SHEETS:
            return None
        for other in sheets:
            grid = self._open(other, None, None)
            if other != sheet and grid and _header_row(grid, layout):
                return None
        return str(sheet)


def recall(match: Match) -> Recalled | None:
    """The options that read a table as its layout was remembered. None if its header stands somewhere else."""
    layout, columns = match.layout, match.arrangement.columns
    standing = {name: layout.answers[name] for name in ("assignment", "other_columns") if name in layout.answers}
    if "assignment" in standing:  # in the import's order, since PostgreSQL reorders keys
        uses = standing["assignment"]
        standing["assignment"] = {column.name: uses[column.name] for column in columns if column.name in uses}
    if "other_columns" in standing:
        standing["other_columns"] = dict(sorted(standing["other_columns"].items()))
    options = replace(match.opening, **standing)
    header_row = _header_row(match.grid, layout)
    if layout.answers.get("header_row") == header_row:
        options = replace(options, header_row=header_row)
    reading, followed = answers.follow(layout.precedents, match.grid, columns, options)
    if reading.header_row != header_row:
        return None
    used = {name: value for name, value in layout.answers.items() if getattr(options, name)}
    return Recalled(
        reading.options, [*describe_arrangement(layout.arrangement), *describe(reading, columns, used, followed)]
    )


def recall_named(
    name: str, source: bytes | str, grid: Grid, chosen: Options, arrangements: Sequence[Arrangement]
) -> tuple[Match, Recalled]:
    """For a caller that sees no preview, and so must name the layout that it means."""
    layout = RememberedLayout.named(name)
    if layout is None:
        raise Refusal("", _("No layout is remembered as %s.") % quoted(name))
    for match in find_matches(source, grid, chosen, arrangements):
        if match.layout == layout and (recalled := recall(match)):
            return match, recalled
    raise Refusal("", _("%s was remembered for other headers, or for another import.") % quoted(layout))
