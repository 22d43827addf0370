"""What the user may decide about a table, and the questions that ask for a decision."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from labunc.calc.numerals import DecimalMark

DateOrder = Literal["day-first", "month-first"]
PercentAs = Literal["percent", "fraction"]

# By name, in the order they are tried.
SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " ", "none": ""}
# The options that settle a doubt, with the values that each can have.
ANSWERS = {
    "decimal_mark": (".", ","),
    "date_order": ("day-first", "month-first"),
    "percent_as": ("percent", "fraction"),
    "small_percentages": ("percent", "fraction"),
    "summary_rows": ("skip", "keep"),
    "repeated_rows": ("replicates", "faults"),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """Whatever is left as None is worked out from the table, or asked about."""

    # These three shape the grid, so changing one needs the source again.
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None  # a name in SEPARATORS

    header_row: int | None = None  # its row number; 0 where there is no header
    # A column's name → its source columns, counted from 0. An empty list leaves it out.
    assignment: Mapping[str, Sequence[int]] = field(default_factory=dict)
    decimal_mark: DecimalMark | None = None
    date_order: DateOrder | None = None
    percent_as: PercentAs | None = None  # 98.5 % in a column that is not of percentages
    small_percentages: PercentAs | None = None  # 0.985, with no sign, in a column of percentages
    summary_rows: Literal["skip", "keep"] | None = None
    repeated_rows: Literal["replicates", "faults"] | None = None  # a laboratory's further rows, in a round
    skip_rows: Collection[int] = ()


class Choice(NamedTuple):
    value: str | int
    label: str


class Question(NamedTuple):
    """Something the table does not settle. The field of `Options` named `option` answers it."""

    option: str
    message: str
    choices: tuple[Choice, ...]
    column: str | None = None  # for `assignment`: whose source columns are wanted
