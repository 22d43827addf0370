"""The Kragten table as Eurachem/CITAC CG 4 E.2 lays it out: a column for each input raised by its u."""

from typing import Any, NamedTuple


class Column(NamedTuple):
    symbol: str
    raised: float  # the input plus its u
    result: float | None
    change: float | None
    square: float | None


def kragten_table(result: dict[str, Any]) -> list[Column]:
    columns = []
    for line in result["inputs"]:
        change = None if line["kragten_value"] is None else line["kragten_value"] - result["value"]
        square = None if change is None or abs(change) > 1e150 else change**2
        columns.append(Column(line["symbol"], line["value"] + line["u"], line["kragten_value"], change, square))
    return columns
