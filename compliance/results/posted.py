"""A result as a LIMS, a form or a table gives it."""

from datetime import datetime
from decimal import Decimal
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Field, PlainSerializer, PlainValidator, WithJsonSchema, model_validator

from compliance.calc.decision import Uncertainty
from compliance.calc.decision.calculation import MAX_VALUES
from compliance.calc.decision.figures import Qualifier, split_qualifier
from compliance.written import (
    NUMBER_OR_TEXT,
    Code,
    Name,
    UnitText,
    WrittenNonNegative,
    WrittenPositive,
    written_number,
)
from labunc.calc.refusal import Refusal, quoted
from labunc.calc.schema import Given, Number, as_code

Threshold = Literal["LOD", "LOQ"]

USUAL_K = Decimal(2)
# Of each group, a result has one at most.
ALTERNATIVES = (("value", "values", "inputs"), ("U", "U_percent"))
_THRESHOLDS: dict[str, Threshold] = {"<lod": "LOD", "n.d.": "LOD", "nd": "LOD", "<loq": "LOQ"}


class Entry(NamedTuple):
    """1.5, `<0.01`, or with no figure `<LOQ`."""

    number: Decimal = Decimal(0)
    qualifier: Qualifier | None = None
    below: Threshold | None = None

    def __str__(self) -> str:
        return f"{self.qualifier or ''}{self.below or self.number}"


def _entry(given: object) -> Entry:
    if not isinstance(given, str):
        return Entry(written_number(given))
    if below := _THRESHOLDS.get(given.strip().lower().replace(" ", "")):
        return Entry(qualifier="<", below=below)
    qualifier, figure = split_qualifier(given)
    try:
        return Entry(written_number(figure), qualifier)
    except ValueError as error:
        raise ValueError(f"{error} Give a result such as 1.5, <0.01, <LOQ or >200.") from None


def _moment(given: object) -> datetime:
    try:
        moment = datetime.fromisoformat(given if isinstance(given, str) else "")
    except ValueError:
        raise ValueError("Must be a date or a time, such as 2026-04-23 or 2026-04-23T14:05:00+02:00.") from None
    if not 1900 <= moment.year <= 2200:
        raise ValueError(f"The year of {quoted(given)} cannot be meant.")
    return moment


WrittenEntry = Annotated[
    Entry, PlainValidator(_entry), PlainSerializer(str, return_type=str), WithJsonSchema(NUMBER_OR_TEXT)
]
Moment = Annotated[
    datetime,
    PlainValidator(_moment),
    PlainSerializer(datetime.isoformat, return_type=str),
    WithJsonSchema({"type": "string", "format": "date-time"}),
]


def _days_input(given: object) -> Decimal | list[Decimal]:
    if not isinstance(given, list):
        return written_number(given)
    if not 0 < len(given) <= MAX_VALUES:
        raise ValueError(f"Give from 1 to {MAX_VALUES} numbers.")
    return [written_number(entry) for entry in given]


DaysInput = Annotated[
    Decimal | list[Decimal],
    PlainValidator(_days_input),
    PlainSerializer(lambda given: list(map(str, given)) if isinstance(given, list) else str(given)),
    WithJsonSchema({"anyOf": [NUMBER_OR_TEXT, {"type": "array", "items": NUMBER_OR_TEXT}]}),
]


class PostedResult(Given):
    """Two are the same where every field is; 0.10 is the same as 0.1."""

    reference: Annotated[Name, BeforeValidator(as_code)] = Field(
        description="Unique in the sender's system. It makes a post safe to repeat."
    )
    sample: Annotated[Name, BeforeValidator(as_code)]
    analyte: Name
    value: WrittenEntry | None = Field(None, description='A number, or text such as "0.10", "<0.01", "<LOQ", ">200".')
    values: list[WrittenEntry] | None = Field(
        None, min_length=1, max_length=MAX_VALUES, description="Or replicates, whose mean is judged."
    )
    inputs: dict[str, DaysInput] | None = Field(
        None,
        min_length=1,
        max_length=500,
        description="Or the day's values for the approved model, in its units. "
        "An input of repeat readings, or from a calibration line, takes a list.",
    )
    unit: UnitText = Field(description="Of the result and of U. Empty for a plain number.")
    method: Code | None = Field(None, description="Its code. It gives U, the working range, the LOD and the LOQ.")
    specification: Code | None = Field(None, description="Its code. Without one there is no verdict.")
    U: WrittenNonNegative | None = Field(None, description="Of the corrected result, in place of the method's.")
    U_percent: WrittenNonNegative | None = Field(None, description="Or the same in percent of the result.")
    k: WrittenPositive | None = Field(None, description="The coverage factor of that U; 2 if left out.")
    dof: Annotated[Number, Field(ge=1)] | None = Field(None, description="Its degrees of freedom, if few.")
    recovery_percent: WrittenPositive | None = Field(None, description="The result is divided by it.")
    measured_at: Moment | None = Field(None, description="Without an offset, in the laboratory's time zone.")

    @model_validator(mode="after")
    def _one_of_each(self) -> Self:
        if [self.value, self.values, self.inputs].count(None) != 2:
            raise Refusal("value", "Give one of value, values and inputs.")
        if self.U is not None and self.U_percent is not None:
            raise Refusal("U_percent", "Give U either in the result's unit or in percent, not both.")
        if self.inputs and not self.method:
            raise Refusal("method", "Name the method whose approved model these inputs are for.")
        return self

    def own_uncertainty(self) -> Uncertainty | None:
        size = self.U_percent if self.U is None else self.U
        return None if size is None else Uncertainty(size, self.U is None, self.k or USUAL_K, self.dof)
