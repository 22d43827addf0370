"""CSV files for exports and templates. They are safe to open in a spreadsheet, and read back the same."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import chain

from labunc.tables.columns import Column, Value
from labunc.tables.formulas import escape


def csv_line(cells: Iterable[Value | float]) -> str:
    """One row, for an export that is streamed."""
    return ",".join(map(_field, cells)) + "\r\n"


def write_csv(header: Sequence[str], rows: Iterable[Iterable[Value | float]]) -> bytes:
    # Without the byte-order mark, Excel shows µ as Âµ.
    return "".join(map(csv_line, chain([header], rows))).encode("utf-8-sig")


def template(columns: Sequence[Column]) -> bytes:
    """A file to fill in: the headers of an import, and its example rows."""
    header: list[str] = []
    rows: list[list[Value | float]] = [[] for _ in range(max(len(column.examples) for column in columns))]
    for column in columns:
        examples = [cells if isinstance(cells, tuple) else (cells,) for cells in column.examples]
        width = max([2, *map(len, examples)]) if column.several else 1
        titles = [f"{column.title} {n + 1}" for n in range(width)] if column.several else [column.title]
        header += [f"{title} (%)" if column.kind == "percent" and "%" not in title else title for title in titles]
        for index, row in enumerate(rows):
            cells = examples[index] if index < len(examples) else ()
            row += [*cells, *[None] * (width - len(cells))]
    return write_csv(header, rows)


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
    return f'" {text}"' if text.startswith(",") and "\n" in text else f'"{text}"'
