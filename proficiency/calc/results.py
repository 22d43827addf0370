"""What participants report for one measurand."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from labunc.calc.numerals import readings, why_not_a_number
from labunc.calc.refusal import Fault, Refusal, quoted
from labunc.calc.rounding import plain
from labunc.calc.schema import (
    LARGEST,
    MAX_ROWS,
    MORE,
    Flag,
    Given,
    Label,
    NonNegative,
    Notice,
    Number,
    Positive,
    as_code,
)

Status = Literal["used", "excluded", "censored", "missing"]
STATUS_LABELS: dict[str, Any] = {
    "labels": {"used": "Used", "excluded": "Excluded", "censored": "Reported as < or >", "missing": "No result"}
}
MOST_NAMED = 20  # laboratories in one message


def _reported(typed: object, handler: ValidatorFunctionWrapHandler) -> object:
    """One message for the field, where a union would give one for each of its members."""
    if isinstance(typed, str):
        text = typed.strip()
        if text and text[0] not in "<>≤≥":
            if readings(text):
                raise ValueError(why_not_a_number(text) or f"Give {quoted(text)} as a number, not as text.")
            raise ValueError(f"{quoted(text)} is neither a number nor a limit such as <0.01.")
        if len(text) > 60 or not text.replace("\u00a0", " ").isprintable():
            raise ValueError("Write a limit in at most 60 plain characters, such as <0.01.")
        return text or None
    if typed is not None and (isinstance(typed, bool) or not isinstance(typed, int | float)):
        raise ValueError("Must be a number, or a limit such as <0.01.")
    if typed is not None and not abs(typed) <= LARGEST:
        raise ValueError(f"Must be a finite number, no larger than {LARGEST:g}.")
    return handler(typed)


def _excluded(typed: object, handler: ValidatorFunctionWrapHandler) -> object:
    if isinstance(typed, str) and typed.strip().lower() in ("", "false", "no", "0"):
        return False
    try:
        return handler(False if typed is None else typed)
    except ValueError:
        raise ValueError("Must be true, false, or the reason in at most 200 characters.") from None


Reported = Annotated[Number | str | None, WrapValidator(_reported)]


class ReportedResult(Given):
    lab: Annotated[Label, BeforeValidator(as_code)] = Field(min_length=1, title="Laboratory")
    value: Reported = Field(None, title="Result", description="A number, a limit such as <0.01, or nothing.")
    values: Annotated[list[Reported], Field(max_length=MAX_ROWS)] | None = Field(
        None, title="Replicates", description="In place of one result; their mean is scored.", json_schema_extra=MORE
    )
    U: NonNegative | None = Field(None, title="Expanded uncertainty")
    k: Positive | None = Field(None, title="Coverage factor", description="2 unless given.")

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.value is not None and self.values:
            raise Refusal("values", "Give either one result or its replicates, not both.")
        return self


class ParticipantResult(ReportedResult):
    excluded: Annotated[Flag | Label, WrapValidator(_excluded)] = Field(
        "",
        title="Excluded",
        description="True, or the reason for leaving it out of the statistics. It is still scored.",
        json_schema_extra=MORE,
    )

    @property
    def entries(self) -> list[float | str]:
        """What was reported, without the gaps."""
        return [entry for entry in self.values or (self.value,) if entry is not None]

    @property
    def numbers(self) -> list[float]:
        """None at all where a replicate is a limit, since the mean of the others would be biased."""
        entries = self.entries
        numbers = [entry for entry in entries if not isinstance(entry, str)]
        return numbers if len(numbers) == len(entries) else []

    @property
    def status(self) -> Status:
        if self.numbers:
            return "excluded" if self.excluded else "used"
        return "censored" if self.entries else "missing"

    @property
    def as_reported(self) -> str:
        return "; ".join(entry if isinstance(entry, str) else plain(entry, 15) for entry in self.entries)


def count_results(results: Sequence[ParticipantResult]) -> int:
    return sum(len(result.values) if result.values else 1 for result in results)


def _checked(results: list[ParticipantResult]) -> list[ParticipantResult]:
    rows: dict[str, int] = {}
    faults = [
        Fault(f"{row}.lab", f"Laboratory {quoted(result.lab)} is repeated: it is also in row {rows[result.lab] + 1}.")
        for row, result in enumerate(results)
        if rows.setdefault(result.lab, row) != row
    ]
    if faults:
        raise Refusal.of(faults[:MOST_NAMED])
    if count_results(results) > MAX_ROWS:
        raise ValueError(f"Give at most {MAX_ROWS} results, counting replicates.")
    return results


Results = Annotated[
    list[ParticipantResult],
    Field(min_length=1, max_length=MAX_ROWS, title="Results", description="One row for each laboratory."),
    AfterValidator(_checked),
]


def named(labs: Sequence[str]) -> str:
    rest = len(labs) - MOST_NAMED
    return ", ".join(labs[:MOST_NAMED]) + (f" and {rest} more" if rest > 0 else "")


def removed_by_three_s(labs: Sequence[str]) -> list[Notice]:
    message = f"The outlier test leaves these laboratories out of the mean; they are still scored: {named(labs)}."
    return [Notice(code="outliers-removed", message=message)] if labs else []
