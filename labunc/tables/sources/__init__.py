"""Opens a file or a paste as a grid. The format is told from the content, never from a file name.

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

_ZIP_SIGNATURE = b"PK\x03\x04"  # xlsx and ods


def read_grid(source: bytes | str, options: Options | None = None) -> Grid:
    """Return the cells of a workbook, a text file or a paste, as rows of text."""
    options = options or Options()
    check_size(len(source))
    if isinstance(source, str):
        text = source
        encoding = None
        guessed = False
    elif source.startswith((_ZIP_SIGNATURE, xls.SIGNATURE)):
        return _workbook(source, options.sheet)
    else:
        text, encoding, guessed = encodings.decode(source, options.encoding)
    separator, rows = delimited.split(text, options.separator)
    origin = Origin(encoding=encoding, encoding_guessed=guessed, separator=separator)
    return Grid(rows, origin)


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
    """Return the grid of the wanted sheet, or else of the first visible one that holds something."""
    names: list[str] = []
    rows: tuple[GridRow, ...] = ()
    merges: list[Merge] = []
    chosen = None
    guessed = False
    for sheet in sheets:
        names.append(sheet.name)
        is_candidate = wanted is None and not sheet.hidden
        if sheet.name == wanted or (is_candidate and not rows):
            chosen = sheet.name
            rows = collect(sheet.rows)
            merges = sheet.merges
        elif is_candidate and not guessed:
            guessed = any(any(cells) for _, cells in sheet.rows)
    if wanted is not None and chosen is None:
        listed = ", ".join(map(quoted, names[:20]))
        raise Refusal("", f"There is no sheet {quoted(wanted)}. Choose one of {listed}.")
    origin = Origin(format, sheet=chosen, sheets=tuple(names), sheet_guessed=guessed)
    headings = tuple(merge for merge in merges if merge.first_row <= MAX_TITLE_ROWS)
    return Grid(rows, origin, headings)
