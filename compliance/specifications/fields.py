"""The fields of posted results and limits. A number is kept as the decimal that was written."""

from collections.abc import Iterable
from decimal import Context, Decimal
from typing import Annotated, Any

from pydantic import AfterValidator, Field, PlainSerializer, PlainValidator, StringConstraints, WithJsonSchema

from compliance.calc.conversion import SAME, conversion
from compliance.calc.limits import as_decimal
from labunc.calc.numerals import read_number
from labunc.calc.refusal import Refusal, quoted
from labunc.calc.units import parse_unit
from labunc.records.documents import WrittenFloat
from labunc.records.names import name_key
from labunc.tables import Reading

MAX_DIGITS, MAX_POWER = 40, 99
LONGEST_NAME = 200
_UNTRAPPED = Context(traps=[])  # an exponent beyond even Decimal's reads as NaN


def written_number(given: object) -> Decimal:
    """Return a number, or the text of one, as the decimal that was written."""
    if isinstance(given, WrittenFloat):
        number = Decimal(given.text, _UNTRAPPED)
    elif isinstance(given, str):
        number = read_number(given)
    elif isinstance(given, float):
        number = as_decimal(given)
    elif isinstance(given, int | Decimal) and not isinstance(given, bool):
        number = Decimal(given)
    else:
        raise ValueError("Must be a number.")
    is_too_long = len(number.as_tuple().digits) > MAX_DIGITS
    if not number.is_finite() or abs(number.adjusted()) > MAX_POWER or is_too_long:
        shown = quoted(getattr(given, "text", number))
        raise ValueError(f"{shown} is too large, too small or too long to calculate with.")
    return number or number.copy_abs()  # −0 is 0


def key_of(name: str) -> str:
    """Return a name's key, cut to what an index can hold: normalising can make it many times longer."""
    return name_key(name)[: 2 * LONGEST_NAME]


def _positive(number: Decimal) -> Decimal:
    if number <= 0:
        raise ValueError("Must be greater than 0.")
    return number


def _not_negative(number: Decimal) -> Decimal:
    if number < 0:
        raise ValueError("Must be 0 or more.")
    return number


def _readable_unit(text: str) -> str:
    parse_unit(text)
    return text


NUMBER_OR_TEXT: dict[str, Any] = {"type": ["number", "string"]}
Written = Annotated[
    Decimal, PlainValidator(written_number), PlainSerializer(str, return_type=str), WithJsonSchema(NUMBER_OR_TEXT)
]
WrittenPositive = Annotated[Written, AfterValidator(_positive)]
WrittenNonNegative = Annotated[Written, AfterValidator(_not_negative)]
Trimmed = Annotated[str, StringConstraints(strip_whitespace=True, strict=True)]
Name = Annotated[Trimmed, Field(min_length=1, max_length=LONGEST_NAME)]
Code = Annotated[Trimmed, Field(max_length=50)]
UnitText = Annotated[Trimmed, Field(max_length=60), AfterValidator(_readable_unit)]


def unit_of_row(reading: Reading, cell: str | None, columns: Iterable[str], otherwise: str = "") -> str:
    """Return a row's unit, from its own cell or the headers of its figures. Where both give one, they must agree."""
    headed = [source.unit for name in columns for source in reading.sources.get(name, ())]
    units = list(dict.fromkeys(unit for unit in (cell, *headed) if unit))
    for other in units[1:]:
        if conversion(other, units[0]) != SAME:
            raise Refusal("unit", f"The table gives both {quoted(units[0])} and {quoted(other)} as the unit.")
    if not (units or otherwise or reading.sources.get("unit")):
        raise Refusal("unit", "No unit is given. Add a column for it, or put it in the header, as in “Lead (mg/kg)”.")
    return units[0] if units else otherwise
