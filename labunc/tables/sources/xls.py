"""Reads the sheets of an Excel workbook up to 2003 (xls)."""

import io
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import xlrd  # type: ignore[import-untyped]
from xlrd.compdoc import CompDoc  # type: ignore[import-untyped]

from labunc.tables.grid import Merge, struck_out
from labunc.tables.sources.number_formats import BUILT_IN_FORMATS
from labunc.tables.sources.sheets import Rows, Sheet, formatted, superscript, unreadable

SIGNATURE = b"\xd0\xcf\x11\xe0"
_SUPERSCRIPT = 1  # a font's escapement


class _Container(CompDoc):  # type: ignore[misc]
    def _get_stream(
        self, mem: bytes, base: int, sat: list[int], size: int, start: int, /, *rest: Any, **named: Any
    ) -> Any:
        # xlrd would follow a damaged chain of short sectors round in a circle for ever.
        sector = start
        for _ in range(len(sat) + 1):
            if sector < 0:
                return super()._get_stream(mem, base, sat, size, start, *rest, **named)
            sector = sat[sector]
        raise unreadable()


def sheets(data: bytes) -> Iterator[Sheet]:
    """Yield each sheet of the workbook, in order."""
    log = io.StringIO()  # or xlrd prints its remarks
    container = _Container(data, logfile=log)
    stream = container.get_named_stream("Workbook") or container.get_named_stream("Book")
    if not stream:
        raise unreadable()
    with xlrd.open_workbook(
        file_contents=stream, logfile=log, formatting_info=True, on_demand=True, ragged_rows=True
    ) as book:
        for index, name in enumerate(book.sheet_names()):
            merges: list[Merge] = []
            hidden = bool(book._sheet_visibility[index])
            yield Sheet(name, hidden, _rows(book, index, merges), merges)
            book.unload_sheet(index)


def _rows(book: Any, index: int, merges: list[Merge]) -> Rows:
    sheet = book.sheet_by_index(index)
    # xlrd counts from 0 and leaves out the last row and column.
    for top, bottom, left, right in sheet.merged_cells:
        merges.append(Merge(top + 1, bottom, left, right - 1))
    for row in range(sheet.nrows):
        cells = []
        for column, cell in enumerate(sheet.row(row)):
            runs = sheet.rich_text_runlist_map.get((row, column))
            cells.append(_cell(book, cell, runs))
        yield row + 1, cells


def _cell(book: Any, cell: Any, runs: list[tuple[int, int]] | None) -> str:
    """Return a cell's value as its fonts show it. `runs` says where in the text each further font starts."""
    value = _value(book, cell)
    if not value:
        return value
    style = book.xf_list[cell.xf_index]
    fonts = [book.font_list[style.font_index]]
    if runs:
        fonts += [book.font_list[font] for _, font in runs]
        starts = [start for start, _ in runs]
        edges = [0, *starts, len(value)]
        pieces = [value[start:end] for start, end in pairwise(edges)]
        value = ""
        for piece, font in zip(pieces, fonts, strict=True):
            if font.escapement == _SUPERSCRIPT:
                piece = superscript(piece)
            value += piece
    if any(font.struck_out for font in fonts):
        return struck_out(value)
    return value


def _value(book: Any, cell: Any) -> str:
    match cell.ctype:
        case xlrd.XL_CELL_NUMBER | xlrd.XL_CELL_DATE:
            key = book.xf_list[cell.xf_index].format_key
            code = book.format_map[key].format_str or BUILT_IN_FORMATS.get(key, "")
            return formatted(float(cell.value), code, bool(book.datemode))
        case xlrd.XL_CELL_BOOLEAN:
            return "TRUE" if cell.value else "FALSE"
        case xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    return str(cell.value)
