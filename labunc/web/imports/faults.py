"""Faults of one kind, told once."""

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
    return [LikeFaults(like[0], [str(row) for row in _rows(like)]) for like in _grouped(faults)]


def example_rows(faults: Iterable[TableFault]) -> set[int]:
    """The numbers of the first few rows with each kind of fault."""
    return {row for like in _grouped(faults) for row in _rows(like)[:EXAMPLES]}
