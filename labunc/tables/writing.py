"""CSV files for exports and templates. They are safe to open in a spreadsheet, and read back the same."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import chain

from labunc.tables.columns import Column, Value
from labunc.tables.formulas import escape


def csv_line(cells: Iterable[Value | float]) -> str:
    """Return one row as a line of CSV, for an export that is streamed."""
    return ",".join(map(_field, cells)) + "\r\n"


def write_csv(header: Sequence[str], rows: Iterable[Iterable[Value | float]]) -> bytes:
    """Return a CSV file with this header and these rows."""
    lines = map(csv_line, chain([header], rows))
    # Without the byte-order mark, Excel shows µ as Âµ.
    return "".join(lines).encode("utf-8-sig")


def template(columns: Sequence[Column]) -> bytes:
    """Return a CSV file to fill in: the headers of an import, and its example rows."""
    height = max(len(column.examples) for column in columns)
    header: list[str] = []
    rows: list[list[Value | float]] = [[] for _ in range(height)]
    for column in columns:
        titles = _titles(column)
        header += titles
        for index, row in enumerate(rows):
            cells = _example_cells(column, index)
            row.extend(cells)
            row.extend([None] * (len(titles) - len(cells)))
    return write_csv(header, rows)


def _titles(column: Column) -> list[str]:
    """Return a column's headers in a template: two or more numbered ones, where it takes several."""
    titles = [column.title]
    if column.several:
        widths = [len(example) for example in column.examples if isinstance(example, tuple)]
        width = max([2, *widths])
        titles = [f"{column.title} {number}" for number in range(1, width + 1)]
    if column.kind == "percent" and "%" not in column.title:
        return [f"{title} (%)" for title in titles]
    return titles


def _example_cells(column: Column, index: int) -> tuple[Value | float, ...]:
    if index >= len(column.examples):
        return ()
    example = column.examples[index]
    if isinstance(example, tuple):
        return example
    return (example,)


def _field(value: Value | float) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case int() | float() | Decimal():
            if not Decimal(value).is_finite():
                raise ValueError(f"{value} cannot be written to a table.")
            return str(value)
        case datetime():
            return value.isoformat(" ")
        case date():
            return value.isoformat()
    text = escape(str(value)).replace('"', '""')
    # A quote with a comma straight after it reads as a ditto mark.
    if text.startswith(",") and "\n" in text:
        return f'" {text}"'
    return f'"{text}"'
