"""The Kragten table as Eurachem/CITAC CG 4 E.2 lays it out: a column for each input raised by its u."""

from typing import NamedTuple

from budgets.stored import StoredModelResult


class Column(NamedTuple):
    """One input's column. Its figures are None where the equation has no value with that input raised."""

    symbol: str
    raised: float  # the input plus its u
    result: float | None
    change: float | None
    square: float | None


def kragten_table(result: StoredModelResult) -> list[Column]:
    """Return the column of each input of a model."""
    columns = []
    for line in result["inputs"]:
        change = None
        square = None
        if line["kragten_value"] is not None:
            change = line["kragten_value"] - result["value"]
            if abs(change) <= 1e150:  # the square of a larger one could overflow
                square = change**2
        raised = line["value"] + line["u"]
        columns.append(Column(line["symbol"], raised, line["kragten_value"], change, square))
    return columns
