"""Groups a table's faults by kind, so that a fault which many rows share is told once."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from labunc.tables import TableFault

EXAMPLES = 3
_PARTICULARS = re.compile(r"“[^”]*”|\d+")


class LikeFaults(NamedTuple):
    """Faults that differ only in their row, and in the text or figure that they quote."""

    first: TableFault
    rows: list[str]  # their numbers


def _grouped(faults: Iterable[TableFault]) -> Iterable[list[TableFault]]:
    """Group the faults whose messages are the same but for their quoted texts and figures."""
    kinds = defaultdict(list)
    for fault in faults:
        if fault.row is None:
            kinds[fault.message].append(fault)
        else:
            kinds[_PARTICULARS.sub("", fault.message)].append(fault)
    return kinds.values()


def _rows(faults: list[TableFault]) -> list[int]:
    return sorted({fault.row for fault in faults if fault.row})


def by_kind(faults: Iterable[TableFault]) -> list[LikeFaults]:
    """Return the first fault of each kind, with the numbers of all the rows that have it."""
    kinds = []
    for alike in _grouped(faults):
        numbers = [str(row) for row in _rows(alike)]
        kinds.append(LikeFaults(alike[0], numbers))
    return kinds


def example_rows(faults: Iterable[TableFault]) -> set[int]:
    """Return the numbers of the first few rows with each kind of fault."""
    numbers: set[int] = set()
    for alike in _grouped(faults):
        numbers.update(_rows(alike)[:EXAMPLES])
    return numbers
