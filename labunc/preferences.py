"""How the laboratory writes numbers and dates. Its pages and reports follow this; its API and its records do not."""

from contextvars import ContextVar
from typing import NamedTuple

from labunc.calc.numerals import DecimalMark
from labunc.calc.rounding import USUAL_ROUNDING, Rounding


class Preferences(NamedTuple):
    decimal_mark: DecimalMark = "."
    date_format: str = "%Y-%m-%d"
    rounding: Rounding = USUAL_ROUNDING

    def written(self, number: str) -> str:
        """A number that was written with a point."""
        return number.replace(".", self.decimal_mark)

    def mark_of(self, typed: str) -> DecimalMark | None:
        """Where commas are the decimal mark, 1,234 has one meaning. A lone point is always a decimal point."""
        return "," if self.decimal_mark == "," and "," in typed else None


# Set for each request and each job by `Laboratory.activate`.
PREFERENCES = ContextVar("preferences", default=Preferences())  # noqa: B039  a tuple cannot change
