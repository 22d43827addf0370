"""From the text of a cell to its value, in the light of the other cells of its column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from statistics import median_low

from labunc.calc import numerals
from labunc.calc.numerals import DecimalMark
from labunc.calc.refusal import quoted
from labunc.calc.schema import LARGEST
from labunc.tables import dates, flags
from labunc.tables.bounds import RELATIONS, sign_of, threshold_of
from labunc.tables.columns import Censored, Kind, Source, Value
from labunc.tables.grid import StoredNumber, reworded
from labunc.tables.options import Choice, DateOrder, Options

MAX_TEXT = 5000
_LARGEST_FRACTION = 2  # a recovery of 200 %

ERROR = re.compile(r"#[^\W\d_][\w/ .]{1,25}[!?]|#(?:N/?[AVD]|Н/Д)|#{3,}|Err:\d{3}")
_MISSING = frozenset({"n/a", "na", "n.a.", "null"})


class Doubt(Exception):
    """A cell that can be read in two ways, until the named option says which."""

    def __init__(self, option: str, message: str, *choices: Choice, key: str | None = None) -> None:
        super().__init__(message)
        self.option, self.choices, self.key = option, choices, key


def is_missing(text: str) -> bool:
    """Whether a cell is empty, or has only dashes or such as `n/a`."""
    return not text.strip("-–—") or text.lower() in _MISSING


def figure(text: str) -> str:
    """The digits of `< 0,5 %`."""
    if not text[:1].isdigit():
        text = text.removeprefix(sign_of(text))
    return text.removesuffix("%").strip()


def looks_like_value(text: str) -> bool:
    """Whether this is a number, a result or a date, and so not a heading."""
    return bool(
        numerals.readings(figure(text))
        or threshold_of(text)
        or ERROR.fullmatch(text)
        or (text and is_missing(text))
        or dates.readings(text)
    )


def typed_figures(texts: Sequence[str]) -> list[str]:
    """The distinct figures that can tell how the user writes numbers."""
    return list({figure(text) for text in texts if not isinstance(text, StoredNumber)})


@dataclass(frozen=True)
class CellReader:
    """Reads the cells of one source column. Raises ValueError for a fault, and Doubt for a question."""

    kind: Kind
    source: Source
    texts: Sequence[str]
    options: Options
    marks: frozenset[DecimalMark]  # the decimal marks seen anywhere in the table
    separator: str | None

    def read(self, text: str) -> Value:
        if ERROR.fullmatch(text):
            raise ValueError(f"The cell shows the error {quoted(text)}. Correct or recalculate it in the spreadsheet.")
        if not text or (self.kind != "text" and is_missing(text)):
            return None
        match self.kind:
            case "text":
                if len(text) > MAX_TEXT:
                    raise ValueError(f"The text is longer than {MAX_TEXT:,} characters. Shorten it.")
                return str(text)
            case "flag":
                return self._flag(text)
            case "reason":
                return self._reason(text)
            case "date":
                return self._moment(text).date()
            case "datetime":
                return self._moment(text)
            case "integer":
                number = self._number(text)
                if "%" in text or number != int(number):
                    raise ValueError(f"{quoted(text)} is not a whole number.")
                return int(number)
            case "result":
                return self._result(text)
        return self._number(text)

    def _flag(self, text: str) -> bool:
        meaning = flags.meaning(text, self.options.words)
        if meaning is None:
            message = f"{quoted(text)} is not understood as yes or no. Choose which it means."
            choices = Choice("yes", f"{quoted(text)} means yes"), Choice("no", f"{quoted(text)} means no")
            raise Doubt("words", message, *choices, key=flags.spelling(text))
        return meaning

    def _reason(self, text: str) -> bool | str:
        """Any text is a reason under a header that says so, unless it fills the column as a word for no would."""
        if flags.known_meaning(text) is not None:
            return self._flag(text)
        is_reason = "reason" in self.source.label.lower() and self._has_gaps
        if (is_reason and flags.meaning(text, self.options.words) is None) or self._flag(text):
            return str(text)
        return False

    @cached_property
    def _has_gaps(self) -> bool:
        return any(map(is_missing, self.texts))

    def _result(self, text: str) -> Decimal | Censored:
        if threshold_of(text):
            return Censored(text, "<")
        for sign, relation in RELATIONS.items():
            if text.startswith(sign) and numerals.readings(text.removeprefix(sign).removesuffix("%")):
                return Censored(text, relation, self._number(reworded(text, text.removeprefix(sign).strip())))
        return self._number(text)

    def _number(self, text: str) -> Decimal:
        found = numerals.readings(text.removesuffix("%"))
        if not found:
            raise ValueError(_why_not_a_number(text))
        if isinstance(text, StoredNumber) and "." in found:
            number = found["."]
        elif len(set(found.values())) == 1:
            number = next(iter(found.values()))
        else:
            number = found[self._mark(text, found)]
        if abs(number) > LARGEST:
            raise ValueError(f"{quoted(text)} is too large; the limit is {LARGEST:g}.")
        return self._percentage(text, number) if text.endswith("%") else self._plain(text, number)

    def _mark(self, text: str, found: dict[DecimalMark, Decimal]) -> DecimalMark:
        """Whether the one point or comma of 1,234 is the decimal mark."""
        if self.options.decimal_mark:
            return self.options.decimal_mark
        own: DecimalMark = "," if "," in text else "."
        other: DecimalMark = "." if own == "," else ","
        if self.marks == {own}:
            return own
        # A factor of 1000 needs more proof than a 0.5 nearby: this column must show such grouping.
        if self.marks == {other} and self._grouped:
            return other
        if own == "." and not self.marks and self._points_are_decimal:
            return own
        raise Doubt(
            "decimal_mark",
            f"{quoted(text)} could mean {found[own]} or {found[other]}. Choose the decimal mark.",
            Choice(".", f"Point: {text} is {found['.']}"),
            Choice(",", f"Comma: {text} is {found[',']}"),
        )

    @cached_property
    def _grouped(self) -> bool:
        figures = typed_figures(self.texts)
        return any(text.count(".") + text.count(",") > 1 and numerals.readings(text) for text in figures)

    @cached_property
    def _points_are_decimal(self) -> bool:
        if self.separator in ("comma", "semicolon"):  # semicolons go with decimal commas
            return self.separator == "comma"
        # Beside 987, the point of 1.034 may well part the thousands.
        return not any(re.fullmatch(r"-?\d{2,3}|.*,.*", text) for text in typed_figures(self.texts))

    def _percentage(self, text: str, number: Decimal) -> Decimal:
        if self.kind == "percent" or self.options.percent_as == "percent":
            return number
        fraction = number.scaleb(-2)
        if self.options.percent_as == "fraction":
            return fraction
        raise Doubt(
            "percent_as",
            f"{quoted(text)} is a percentage. Choose whether it stands for {number} or {fraction}.",
            Choice("percent", f"{text} is {number}"),
            Choice("fraction", f"{text} is {fraction}"),
        )

    def _plain(self, text: str, number: Decimal) -> Decimal:
        # A cell that has lost its percent format shows 0.985 among 98.2 % and 99.1 %.
        as_percent = self.kind == "percent" or self.options.percent_as == "percent"
        if as_percent and 0 < abs(number) * 10 < self._usual_percentage:
            raise ValueError(
                f"{quoted(text)} stands among percentages, and could mean {number} % or "
                f"{number.scaleb(2):f} %. Type it with its % sign."
            )
        if self.kind != "percent" or not number or not self._may_be_fractions:
            return number
        if self.options.small_percentages:
            return number.scaleb(2) if self.options.small_percentages == "fraction" else number
        raise Doubt(
            "small_percentages",
            f"{quoted(text)} could mean {number} % or {number.scaleb(2):f} %. Choose which, or put % in the header.",
            Choice("percent", f"{text} is {number} %"),
            Choice("fraction", f"{text} is {number.scaleb(2):f} %"),
        )

    @cached_property
    def _may_be_fractions(self) -> bool:
        """Whether nothing says "percent", and the numbers are as small as fractions would be."""
        if any("%" in text for text in (self.source.header, self.source.unit or "", *self.texts)):
            return False
        found = (numerals.readings(text) for text in self.texts)
        return all(min(map(abs, each.values())) < _LARGEST_FRACTION for each in found if each)

    @cached_property
    def _usual_percentage(self) -> Decimal:
        found = (numerals.readings(text[:-1]) for text in self.texts if text.endswith("%"))
        return median_low([min(map(abs, each.values())) for each in found if each] or [Decimal(0)])

    def _moment(self, text: str) -> datetime:
        found = dates.readings(text)
        if not found:
            raise ValueError(f"{quoted(text)} is not a date. Write it as year-month-day: 2026-04-23.")
        orders = {self.options.date_order} if self.options.date_order else self._date_orders
        if len(orders) > 1 and found.get("day-first") != found.get("month-first"):
            raise ValueError("This column has dates in both orders. Write them as year-month-day.")
        if len(orders) == 1:
            (order,) = orders
            if order not in found:
                raise ValueError(f"{quoted(text)} is not a {order} date. Write it as year-month-day.")
            return found[order]
        if len(set(found.values())) == 1:
            return next(iter(found.values()))
        choices = [Choice(order, f"{moment.day} {moment:%B %Y}") for order, moment in found.items()]
        raise Doubt(
            "date_order",
            f"{quoted(text)} could be {choices[0].label} or {choices[1].label}. "
            "Choose whether the day or the month comes first.",
            *choices,
        )

    @cached_property
    def _date_orders(self) -> set[DateOrder]:
        return dates.orders(set(self.texts))


def _why_not_a_number(text: str) -> str:
    if threshold_of(text) or text.startswith(tuple(RELATIONS)):
        return f"{quoted(text)} is not a number. Enter the measured value, or leave the row out."
    if dates.readings(text):
        return f"{quoted(text)} is a date. If the spreadsheet made it from a number, type the number again."
    if re.fullmatch(r"[-+]?[\d.,]+e[-+]?\d{3,}", text, re.IGNORECASE):
        return f"{quoted(text)} is too large or too small to be a measured value."
    return f"{quoted(text)} is not a number. Enter only the figure, with no unit or remark."
