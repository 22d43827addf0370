"""From a file or a paste to a grid. The format is told from the content, never from a file name.

Workbooks are walked cell by cell here, not loaded with calamine: it gives no number formats (98.5 %
arrives as 0.985), turns an error cell into an empty one, and allocates a sheet's whole rectangle first.
"""

from collections.abc import Iterable
from contextlib import closing

from labunc.calc.refusal import Refusal, quoted
from labunc.tables.grid import MAX_TITLE_ROWS, Grid, GridRow, Merge, Origin, check_size, collect
from labunc.tables.options import Options
from labunc.tables.sources import delimited, encodings, ods, xls, xlsx
from labunc.tables.sources.package import Package
from labunc.tables.sources.sheets import Sheet, unreadable


def read_grid(source: bytes | str, options: Options | None = None) -> Grid:
    options = options or Options()
    check_size(len(source))
    if isinstance(source, bytes) and source.startswith((b"PK\x03\x04", xls.SIGNATURE)):
        return _workbook(source, options.sheet)
    text, encoding, guessed = (
        (source, None, False) if isinstance(source, str) else encodings.decode(source, options.encoding)
    )
    separator, rows = delimited.split(text, options.separator)
    return Grid(rows, Origin(encoding=encoding, encoding_guessed=guessed, separator=separator))


def _workbook(data: bytes, wanted: str | None) -> Grid:
    try:
        if data.startswith(xls.SIGNATURE):
            return _choose("xls", xls.sheets(data), wanted)
        with closing(Package(data)) as package:
            if ods.CONTENT in package:
                return _choose("ods", ods.sheets(package), wanted)
            return _choose("xlsx", xlsx.sheets(package), wanted)
    except Refusal:
        raise
    except Exception as error:  # zipfile, zlib, expat and xlrd raise nearly anything on a damaged file
        raise unreadable() from error


def _choose(format: str, sheets: Iterable[Sheet], wanted: str | None) -> Grid:
    names: list[str] = []
    rows: tuple[GridRow, ...] = ()
    merges: list[Merge] = []
    chosen, guessed = None, False
    for sheet in sheets:
        names.append(sheet.name)
        if sheet.name == wanted:
            chosen, rows, merges = sheet.name, collect(sheet.rows), sheet.merges
        elif wanted is None and not sheet.hidden:
            if not rows:
                chosen, rows, merges = sheet.name, collect(sheet.rows), sheet.merges
            elif not guessed:
                guessed = any(any(cells) for _, cells in sheet.rows)
    if wanted is not None and chosen is None:
        raise Refusal("", f"There is no sheet {quoted(wanted)}. Choose one of {', '.join(map(quoted, names[:20]))}.")
    origin = Origin(format, sheet=chosen, sheets=tuple(names), sheet_guessed=guessed)
    return Grid(rows, origin, tuple(merge for merge in merges if merge.first_row <= MAX_TITLE_ROWS))
