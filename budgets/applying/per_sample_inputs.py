"""An approved model with the input values of one routine determination."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from budgets.calc.equations.parser import canonical
from budgets.calc.studies.calibration import CalibrationInput, calibration
from labunc.calc.refusal import Fault, Refusal, quoted
from labunc.calc.validation import validate


class RoutineInput(NamedTuple):
    """An input of an approved model that a posted result may give a value."""

    symbol: str
    name: str
    unit: str
    approved: float
    plausible: list[float] | None
    per_sample: bool
    takes_series: bool
    line: dict[str, Any] | None  # the calibration line that its value is read from

    def values_from(self, figure: Decimal | list[Decimal]) -> list[float]:
        """Return what was sent, in the input's unit: the value, each reading, or the amount read from the line."""
        sent = [float(entry) for entry in figure] if isinstance(figure, list) else [float(figure)]
        if self.line is None:
            return sent
        amount = calibration(validate(CalibrationInput, self.line | {"readings": sent})).x0
        return [] if amount is None else [amount]


def routine_inputs(snapshot: dict[str, Any]) -> list[RoutineInput]:
    """Return the inputs that are measured for each sample; where none is marked so, all but molar masses."""
    inputs = []
    for row, line in zip(snapshot["document"]["inputs"], snapshot["result"]["inputs"], strict=True):
        if row.get("formula") is None:
            routine = RoutineInput(
                symbol=canonical(row["symbol"]),
                name=line["name"],
                unit=line["unit"],
                approved=line["value"],
                plausible=row.get("plausible"),
                per_sample=bool(row.get("per_sample")),
                takes_series=row.get("value") is None,
                line=row.get("calibration"),
            )
            inputs.append(routine)
    return [routine for routine in inputs if routine.per_sample] or inputs


def with_inputs(document: dict[str, Any], inputs: Mapping[str, Any]) -> dict[str, Any]:
    """Where the model marks inputs as measured for each sample, exactly those must be sent."""
    rows = {canonical(row["symbol"]): row for row in document["inputs"]}
    marked = [symbol for symbol, row in rows.items() if row.get("per_sample")]
    allowed, changed, faults = marked or list(rows), {}, []
    for typed, figure in inputs.items():
        try:
            if (symbol := canonical(typed)) not in allowed or symbol in changed:
                raise Refusal("", f"The model takes no such input. It takes {', '.join(allowed[:30])}, each once.")
            changed[symbol] = _replaced(rows[symbol], figure)
        except Refusal as refusal:
            faults.append(Fault(f"inputs.{typed}", refusal.faults[0].message))
    sent = set(map(canonical, inputs))
    faults += [
        Fault(f"inputs.{symbol}", f"{quoted(symbol)} is measured for each sample, so its value is required.")
        for symbol in marked
        if symbol not in sent
    ]
    if faults or not inputs:
        raise Refusal.of(faults or [Fault("inputs", "Give the value of at least one input.")])
    return document | {"inputs": list((rows | changed).values())}


def _replaced(row: dict[str, Any], figure: Any) -> dict[str, Any]:
    is_series = isinstance(figure, list)
    figure = [_number(entry) for entry in figure] if is_series else _number(figure)
    if row.get("formula") is not None:
        raise Refusal("", "This is a molar mass, which the model works out itself.")
    if row.get("value") is not None:
        if is_series:
            raise Refusal("", "Give one number.")
        return row | {"value": figure}
    is_line = row.get("calibration") is not None
    if not is_series:
        wanted = "the sample's responses on the calibration line" if is_line else "the repeat readings"
        raise Refusal("", f"Give {wanted}, as a list.")
    return row | ({"calibration": row["calibration"] | {"readings": figure}} if is_line else {"readings": figure})


def _number(figure: Any) -> float:
    if isinstance(figure, bool) or not isinstance(figure, int | float | Decimal):
        raise Refusal("", "Must be a number.")
    return float(Decimal(figure))
