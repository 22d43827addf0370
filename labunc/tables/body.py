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
    """The rows that may be data. Each step of reading looks at them by column, and may drop or change some."""

    def __init__(self, reading: Reading, columns: Sequence[Column], rows: list[GridRow]) -> None:
        self.reading = reading
        self.columns = columns
        self.rows = rows
        self.factors: dict[int, Decimal] = {}  # for the results, by row number
        self._texts: dict[int, list[str]] = {}
        self._figures: dict[int, dict[int, Figure | None]] = {}

    def texts(self, source: Source) -> list[str]:
        """Return a column's cells, one for each row."""
        if source.index not in self._texts:
            self._texts[source.index] = [row.cell(source.index) for row in self.rows]
        return self._texts[source.index]

    def figures(self, source: Source) -> dict[int, Figure | None]:
        """Return a column's figures by row number."""
        if source.index not in self._figures:
            figures = figures_of(self.texts(source), self.reading.options.decimal_mark)
            numbers = (row.number for row in self.rows)
            self._figures[source.index] = dict(zip(numbers, figures, strict=True))
        return self._figures[source.index]

    def sources(self, wanted: Callable[[Column], object]) -> list[Source]:
        """Return the source columns that were assigned to the wanted columns, from left to right."""
        sources: list[Source] = []
        for column in self.columns:
            if wanted(column):
                sources += self.reading.sources[column.name]
        return sorted(sources, key=lambda source: source.index)

    @property
    def numeric(self) -> list[Source]:
        """The source columns that are read as figures."""
        return self.sources(lambda column: column.numeric)

    @property
    def results(self) -> list[Source]:
        """The source columns of the table's main figures, as against their U, k or weights."""
        sources = self.sources(lambda column: column.one_quantity or column.kind == "result")
        if not sources:
            sources = self.sources(lambda column: column.numeric and column.required)
        if not sources:
            sources = self.sources(lambda column: column.kind == "number")
        return sources

    @property
    def quantity(self) -> Column | None:
        """The column whose rows will be taken together as results for one quantity, if there is one."""
        for column in self.columns:
            if column.one_quantity and self.reading.sources[column.name] and not self._names_several(column):
                return column
        return None

    def _names_several(self, column: Column) -> bool:
        """Return whether a column that names this one's quantity, such as the analyte, varies."""
        for name in column.named_by:
            for source in self.reading.sources.get(name, ()):
                if len(set(self.texts(source))) > 1:
                    return True
        return False

    @cached_property
    def decimal_mark(self) -> DecimalMark | None:
        """The mark that the user chose, or else the one that the results are written with."""
        if self.reading.options.decimal_mark:
            return self.reading.options.decimal_mark
        texts: list[str] = []
        for source in self.results:
            texts += self.texts(source)[:_SAMPLE]
        return numerals.decimal_mark(texts)

    def beside(self, source: Source, offset: int) -> Source | None:
        """Return the next column that holds something: to the left for -1, to the right for 1."""
        available = self.reading.available
        indexes = [other.index for other in available]
        place = indexes.index(source.index) + offset
        if 0 <= place < len(available):
            return available[place]
        return None

    def leave_out(self, rows: Sequence[GridRow], reason: Reason) -> None:
        """Take rows out of the data, and record them as skipped."""
        leaving = {id(row) for row in rows}  # the values of a series in one row share its number
        for row in rows:
            self.reading.skip(row, reason)
        if leaving:
            self.rows = [row for row in self.rows if id(row) not in leaving]
            self._texts.clear()

    def scale(self, row: GridRow, factor: Decimal) -> None:
        """Have a row's results multiplied by a factor when they are read, on top of any earlier factor."""
        earlier = self.factors.get(row.number, Decimal(1))
        self.factors[row.number] = earlier * factor

    def rewrite(self, source: Source, cells: Sequence[str]) -> None:
        """Give a column other cells, one for each row."""
        changed = []
        for row, cell in zip(self.rows, cells, strict=True):
            changed.append(row.with_cell(source.index, cell))
        self.rows = changed
        self._texts.pop(source.index, None)
        self._figures.pop(source.index, None)
