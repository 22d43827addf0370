"""Tables that stand one under another: a repeated header under a new title begins another block."""

import re
from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import groupby

from labunc.tables.body import Body
from labunc.tables.grid import GridRow

_LONGEST_TITLE = 10  # rows
_LIKE_A_RESULT = re.compile(r"[-<>≤≥#\d]|n\W?[dq]\b", re.IGNORECASE)
_PAGE_NUMBER = re.compile(r"\w*\.? ?\d+ ?(?:/|of) ?\d+|page \d+", re.IGNORECASE)


class Blocks:
    """Takes the titles above each repeated header out of the body, and knows the block of every other row."""

    def __init__(self, body: Body) -> None:
        self._body = body
        skipped = body.reading.skipped
        self._headers = sorted(row.number for row in skipped if row.reason == "repeated header")
        self._empty = {row.number for row in skipped if row.reason == "empty"}
        title_numbers = {row.number for row in skipped if row.reason == "title"}
        top_rows = body.reading.grid.rows[: max(title_numbers, default=0)]
        first_title = [row for row in top_rows if row.number in title_numbers]
        self._titles = [first_title]  # the rows of each block's title
        if self._headers:
            self._take_later_titles()

    def _take_later_titles(self) -> None:
        """Move the title of each further block out of the data, where it stands at the end of the block before."""
        blocks = {self._place(rows[0]): rows for rows in self.rows()}
        title_rows: list[GridRow] = []
        for place in range(len(self._headers)):
            title = self._title_below(blocks.get(place, []))
            self._titles.append(title)
            title_rows += title
        self._body.leave_out(title_rows, "title")

    def _place(self, row: GridRow) -> int:
        """Return the number of a row's block, from 0."""
        return bisect_right(self._headers, row.number)

    def rows(self) -> list[list[GridRow]]:
        """Return the rows between one header and the next."""
        return [list(rows) for _, rows in groupby(self._body.rows, self._place)]

    def _title_below(self, rows: Sequence[GridRow]) -> list[GridRow]:
        """Return the last rows of a block that hold no figure, or that start as a row of the first title does."""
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
        return not any(_LIKE_A_RESULT.match(row.cell(source.index)) for source in numeric)

    def titles(self) -> dict[int, str]:
        """Return the title of each row's block, by row number. Empty unless the titles differ."""
        titles = [_lines(title) for title in self._titles]
        common = set(titles[0])  # such as the laboratory's name
        for lines in titles:
            if lines:
                common.intersection_update(lines)
        names: list[str] = []
        for lines in titles:
            if names and not lines:  # a header alone only starts a new page
                names.append(names[-1])
            else:
                own_lines = [line for line in lines if line not in common]
                names.append(" ".join(own_lines).strip())
        if len(set(names)) < 2:
            return {}
        row_names = [names[self._place(row)] for row in self._body.rows]
        return _named(self._body.rows, row_names, self._place)

    def sections(self) -> dict[int, str]:
        """Return a name for each row's part of the table, where a header, a lone label or an empty row parts it."""
        name = ""
        if self._titles[0]:
            name = _text(self._titles[0][-1])
        names = []
        parts = {}
        part = 0
        before = None  # the row above, unless that was a heading
        for row in self._body.rows:
            if self._is_heading(row, most_cells=1):
                part += 1
                name = _text(row)
                before = None
            else:
                if before and self._are_parted(before, row):
                    part += 1
                    name = ""
                before = row
            names.append(name)
            parts[row.number] = part
        if len(set(parts.values())) < 2:
            return {}
        return _named(self._body.rows, names, lambda row: parts[row.number])

    def _are_parted(self, before: GridRow, row: GridRow) -> bool:
        follows_empty_row = row.number - 1 in self._empty
        return follows_empty_row or self._place(before) != self._place(row)


def _lines(title: Sequence[GridRow]) -> list[str]:
    """Return the text of each row of a title, without page numbers."""
    return [_PAGE_NUMBER.sub("", _text(row)).strip() for row in title]


def _text(row: GridRow) -> str:
    return " ".join(filter(None, row.cells))[:100]


def _named(rows: Sequence[GridRow], names: Sequence[str], part_of: Callable[[GridRow], int]) -> dict[int, str]:
    """Return the names by row number. A part that has no title is named by its first row."""
    first_rows: dict[int, int] = {}
    named = {}
    for row, name in zip(rows, names, strict=True):
        first = first_rows.setdefault(part_of(row), row.number)
        named[row.number] = name or f"from row {first}"
    return named
