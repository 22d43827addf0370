"""Tables that stand one under another: a repeated header under a new title begins another block."""

import re
from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import groupby

from labunc.tables.body import Body
from labunc.tables.grid import GridRow

_LONGEST_TITLE = 10  # rows
_PAGE_NUMBER = re.compile(r"\w*\.? ?\d+ ?(?:/|of) ?\d+|page \d+", re.IGNORECASE)


class Blocks:
    """Takes the titles above each repeated header out of the body, and knows the block of every other row."""

    def __init__(self, body: Body) -> None:
        self._body = body
        skipped = body.reading.skipped
        self._headers = sorted(row.number for row in skipped if row.reason == "repeated header")
        self._empty = {row.number for row in skipped if row.reason == "empty"}
        top = {row.number for row in skipped if row.reason == "title"}
        self._titles = [[row for row in body.reading.grid.rows[: max(top, default=0)] if row.number in top]]
        if self._headers:
            rows = {self._place(block[0]): block for block in self.rows()}
            self._titles += [self._title_below(rows.get(place, [])) for place in range(len(self._headers))]
            body.leave_out([row for title in self._titles[1:] for row in title], "title")

    def _place(self, row: GridRow) -> int:
        return bisect_right(self._headers, row.number)

    def rows(self) -> list[list[GridRow]]:
        """Return the rows between one header and the next."""
        return [list(rows) for _, rows in groupby(self._body.rows, self._place)]

    def _title_below(self, rows: Sequence[GridRow]) -> list[GridRow]:
        """The last rows of a block that hold no figure, or that start as a row of the first title does."""
        openings = {row.cell(0) for row in self._titles[0]} - {""}
        title: list[GridRow] = []
        for row in reversed(rows[-_LONGEST_TITLE:]):
            if row.cell(0) not in openings and not self._is_heading(row, most_cells=2):
                break
            title.insert(0, row)
        return title

    def _is_heading(self, row: GridRow, most_cells: int) -> bool:
        numeric = self._body.numeric
        if not numeric or sum(map(bool, row.cells)) > most_cells:
            return False
        if any(self._body.figures(source)[row.number] for source in numeric):
            return False
        # A lone "n.d." or a mistyped figure among the results is no heading.
        return not any(re.match(r"[-<>≤≥#\d]|n\W?[dq]\b", row.cell(source.index), re.IGNORECASE) for source in numeric)

    def titles(self) -> dict[int, str]:
        """Return the title of each row's block, by row number. Empty unless the titles differ."""
        texts = [[_PAGE_NUMBER.sub("", _text(row)).strip() for row in title] for title in self._titles]
        common = set(texts[0]).intersection(*(text for text in texts if text))
        names: list[str] = []
        for text in texts:
            name = " ".join(line for line in text if line not in common).strip()
            names.append(names[-1] if names and not text else name)  # a header alone only starts a new page
        if len(set(names)) < 2:
            return {}
        return _named(self._body.rows, [names[self._place(row)] for row in self._body.rows], self._place)

    def sections(self) -> dict[int, str]:
        """Return a name for each row's part of the table, where a header, a lone label or an empty row parts it."""
        names, parts = [], {}
        name = _text(self._titles[0][-1]) if self._titles[0] else ""
        part, before = 0, None
        for row in self._body.rows:
            is_heading = self._is_heading(row, most_cells=1)
            if is_heading or (before and self._are_parted(before, row)):
                part += 1
                name = _text(row) if is_heading else ""
            names.append(name)
            parts[row.number] = part
            before = None if is_heading else row
        if len(set(parts.values())) < 2:
            return {}
        return _named(self._body.rows, names, lambda row: parts[row.number])

    def _are_parted(self, before: GridRow, row: GridRow) -> bool:
        return self._place(before) != self._place(row) or row.number - 1 in self._empty


def _text(row: GridRow) -> str:
    return " ".join(filter(None, row.cells))[:100]


def _named(rows: Sequence[GridRow], names: Sequence[str], part_of: Callable[[GridRow], int]) -> dict[int, str]:
    """A part that has no title is named by its first row."""
    first_rows: dict[int, int] = {}
    named = {}
    for row, name in zip(rows, names, strict=True):
        first = first_rows.setdefault(part_of(row), row.number)
        named[row.number] = name or f"from row {first}"
    return named
