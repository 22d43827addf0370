"""The pattern of a table's labels, such as Q1, Q2, Q3, and whether a further row keeps to it."""

import re
from collections.abc import Sequence
from functools import lru_cache

from labunc.tables.cells import is_missing, looks_like_value
from labunc.tables.grid import GridRow

_MOST_SHAPES = 4
_NUMBER = "9"
_CODE = re.compile(r"(?P<stem>.*?)(?P<number>[0-9]{1,9})")


@lru_cache(maxsize=4096)
def shape_of(label: str) -> str:
    """Return what the labels of one series share: `a9` for Q1 and R12, `lab 9` for Lab A, `word` for any name."""
    if not label:
        return ""
    if re.fullmatch(r"[-+−<>]? ?[\d.,]+(?:e[-+]?\d+)? ?%?", label, re.IGNORECASE):
        return _NUMBER
    text = re.sub(r"(?<= )[A-Z]$", "9", label[:60])  # a last letter counts as a number does
    if any(map(str.isdigit, text)):
        # One or two letters become "a", and any digits "9".
        text = re.sub(r"(?<![^\W\d_])[^\W\d_]{1,2}(?![^\W\d_])", "a", text.casefold())
        return re.sub(r"\d+", "9", text)
    if len(text) == 1:
        if text.isupper():
            return "A"
        return "a"
    if text.isupper() and text.isalpha() and len(text) < 5:
        return "AA"
    return "word"


def is_next_code(label: str, following: str) -> bool:
    """Return whether two labels differ only in a last number that goes up by one."""
    first = _CODE.fullmatch(label[-60:])
    second = _CODE.fullmatch(following[-60:])
    if not first or not second or first["stem"] != second["stem"]:
        return False
    return int(second["number"]) == int(first["number"]) + 1


class _LabelColumn:
    """The labels that one column has had so far."""

    def __init__(self, index: int) -> None:
        self.index = index
        self.labels: set[str] = set()
        self.shapes: set[str] = set()
        self.last = ""
        self.count = 0

    def add(self, label: str) -> None:
        self.labels.add(label)
        self.shapes.add(shape_of(label))
        self.last = label
        self.count += 1

    @property
    def has_codes(self) -> bool:
        """Whether the labels are such as Q1 or A, and not names."""
        return all("9" in shape or shape == "A" for shape in self.shapes)

    def is_new(self, label: str) -> bool:
        """Return whether the label is unlike all above it, where those are alike."""
        if not self.count or label in self.labels:
            return False
        most_shapes = min(_MOST_SHAPES, max(1, self.count // 2))
        if len(self.shapes) > most_shapes:  # there is no pattern to break
            return False
        if shape_of(label) not in self.shapes:
            return True
        return len(self.labels) == 1 and self.count > 2 and not self.follows(label)

    def follows(self, label: str) -> bool:
        """Return whether the label carries on a series. That a column stays the same throughout shows nothing."""
        if not label or not self.count:
            return False
        if label in self.labels:
            return len(self.labels) > 1
        shape = shape_of(label)
        if shape == _NUMBER:  # other measurements have means of their own
            are_counts = label.isdecimal() and self.last.isdecimal() and len(label) < 10
            return are_counts and int(label) > int(self.last[:10])
        if len(label) == len(self.last) == 1:
            return 0 < ord(label) - ord(self.last) < 3
        return "9" in shape and shape in self.shapes


class LabelPattern:
    """The pattern of the labels so far. `indexes` are the columns that hold labels, from left to right."""

    def __init__(self, indexes: Sequence[int]) -> None:
        self._columns = [_LabelColumn(index) for index in indexes]

    def add(self, row: GridRow) -> None:
        """Learn from a row of data."""
        for column in self._columns:
            column.add(row.cell(column.index))

    def breach(self, row: GridRow) -> int | None:
        """Return the index of the first column in which the row has a label of a new kind."""
        for column in self._columns:
            if column.is_new(row.cell(column.index)):
                return column.index
        return None

    def is_plainly_broken_by(self, row: GridRow) -> bool:
        """Return whether the row has words where the others have a code, or all the same first label."""
        for column in self._columns:
            label = row.cell(column.index)
            if not column.is_new(label) or is_missing(label) or looks_like_value(label):
                continue
            if column is self._columns[0]:
                if column.has_codes or (len(column.labels) == 1 and column.last):
                    return True
            elif column.has_codes and not any(map(str.isdigit, label)):
                return True
        return False

    def breaks_first_label(self, row: GridRow) -> bool:
        """Return whether the row's leftmost label is of a new kind."""
        return bool(self._columns) and self.breach(row) == self._columns[0].index

    def is_broken_by(self, row: GridRow) -> bool:
        """Return whether the row breaks the pattern: plainly, or by a new label that no other makes up for."""
        if self.breach(row) is None:
            return False
        return self.is_plainly_broken_by(row) or not self._is_followed_by(row)

    def is_kept_by(self, row: GridRow) -> bool:
        """Return whether one of the row's labels carries on its series, and none plainly breaks the pattern."""
        return self._is_followed_by(row) and not self.is_plainly_broken_by(row)

    def _is_followed_by(self, row: GridRow) -> bool:
        for column in self._columns:
            label = row.cell(column.index)
            if column.follows(label):
                return True
        return bool(self._columns) and self._repeats_first_label(row)

    def _repeats_first_label(self, row: GridRow) -> bool:
        """Return whether the row repeats the last first label. Where every row is "QC", another "QC" is data."""
        first = self._columns[0]
        same = bool(first.last) and row.cell(first.index) == first.last
        return same and self.breach(row) is None
