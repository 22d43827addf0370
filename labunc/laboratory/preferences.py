"""How the laboratory writes numbers and dates. Its pages and reports follow this; its API and its records do not."""

from contextvars import ContextVar
from decimal import Decimal
from typing import NamedTuple

from labunc.calc.numerals import DecimalMark, read_number, readings
from labunc.calc.refusal import quoted
from labunc.calc.rounding import USUAL_ROUNDING, Rounding


class Preferences(NamedTuple):
    """A decimal mark, a date format and a way of rounding U."""

    decimal_mark: DecimalMark = "."
    date_format: str = "%Y-%m-%d"
    rounding: Rounding = USUAL_ROUNDING

    def written(self, number: str) -> str:
        """Return a number that was written with a point, with the laboratory's decimal mark instead."""
        return number.replace(".", self.decimal_mark)

    def read(self, typed: str, among: DecimalMark | None = None) -> Decimal:
        """Return a number that was typed, or raise ValueError where it could be read in two ways.

        Where commas are the decimal mark, 1,234 has one meaning and 15.000 has two; elsewhere it is the reverse.
        `among` is the mark of the numbers beside it. Nothing is taken for thousands on such evidence.
        """
        mark = self.decimal_mark
        if among and among in typed:
            mark = among
        if mark in typed:
            return read_number(typed, mark)
        meanings = readings(typed)
        if mark == "," and len(set(meanings.values())) > 1:
            decimal = self.written(str(meanings["."]))
            thousands = meanings[","]
            raise ValueError(f"{quoted(typed.strip())} could mean {decimal} or {thousands}. Type one of those.")
        return read_number(typed)


# Set for each request and each job by `Laboratory.activate`.
PREFERENCES = ContextVar("preferences", default=Preferences())  # noqa: B039  a tuple cannot change
