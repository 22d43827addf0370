"""The rows of a table that may be data, with the columns that were assigned to them."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cached_property

from labunc.calc import numerals
from labunc.calc.numerals import DecimalMark
from labunc.tables.columns import Column, Source
from labunc.tables.figures import Figure, figures_of
from labunc.tables.findings import Reading, Reason
from labunc.tables.grid import GridRow

_SAMPLE = 200  # cells


class Body:
    """Each step of reading looks at it by column, and may take rows out of it or change their cells."""

    def __init__(self, reading: Reading, columns: Sequence[Column], rows: list[GridRow]) -> None:
        self.reading, self.columns, self.rows = reading, columns, rows
        self.factors: dict[int, Decimal] = {}  # for the results, by row number
        self._texts: dict[int, list[str]] = {}
        self._figures: dict[int, dict[int, Figure | None]] = {}

    def texts(self, source: Source) -> list[str]:
        if source.index not in self._texts:
            self._texts[source.index] = [row.cell(source.index) for row in self.rows]
        return self._texts[source.index]

    def figures(self, source: Source) -> dict[int, Figure | None]:
        """Return a column's figures by row number."""
        if source.index not in self._figures:
            figures = figures_of(self.texts(source), self.reading.options.decimal_mark)
            self._figures[source.index] = {row.number: one for row, one in zip(self.rows, figures, strict=True)}
        return self._figures[source.index]

    def sources(self, wanted: Callable[[Column], object]) -> list[Source]:
        """Return the source columns that were assigned to the wanted columns, from left to right."""
        sources = [source for column in self.columns if wanted(column) for source in self.reading.sources[column.name]]
        return sorted(sources, key=lambda source: source.index)

    @property
    def numeric(self) -> list[Source]:
        return self.sources(lambda column: column.numeric)

    @property
    def results(self) -> list[Source]:
        """The source columns of the table's main figures, as against their U, k or weights."""
        return (
            self.sources(lambda column: column.one_quantity or column.kind == "result")
            or self.sources(lambda column: column.numeric and column.required)
            or self.sources(lambda column: column.kind == "number")
        )

    @property
    def quantity(self) -> Column | None:
        """The column whose rows will be taken together as results for one quantity, if there is one."""
        for column in self.columns:
            if column.one_quantity and self.reading.sources[column.name]:
                named = [source for name in column.named_by for source in self.reading.sources.get(name, ())]
                if all(len(set(self.texts(source))) < 2 for source in named):
                    return column
        return None

    @cached_property
    def decimal_mark(self) -> DecimalMark | None:
        """The mark that the user chose, or else the one that the results are written with."""
        texts = [text for source in self.results for text in self.texts(source)[:_SAMPLE]]
        return self.reading.options.decimal_mark or numerals.decimal_mark(texts)

    def beside(self, source: Source, offset: int) -> Source | None:
        """Return the next column that holds something: to the left for -1, to the right for 1."""
        place = [other.index for other in self.reading.available].index(source.index) + offset
        if 0 <= place < len(self.reading.available):
            return self.reading.available[place]
        return None

    def leave_out(self, rows: Sequence[GridRow], reason: Reason) -> None:
        leaving = {id(row) for row in rows}  # the values of a series in one row share its number
        for row in rows:
            self.reading.skip(row, reason)
        if leaving:
            self.rows = [row for row in self.rows if id(row) not in leaving]
            self._texts.clear()

    def scale(self, row: GridRow, factor: Decimal) -> None:
        self.factors[row.number] = self.factors.get(row.number, Decimal(1)) * factor

    def rewrite(self, source: Source, cells: Sequence[str]) -> None:
        """Give a column other cells, one for each row."""
        self.rows = [row.with_cell(source.index, cell) for row, cell in zip(self.rows, cells, strict=True)]
        self._texts.pop(source.index, None)
        self._figures.pop(source.index, None)
