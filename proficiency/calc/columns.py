"""The table of participants' results, which several proficiency calculations read."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from labunc.tables import Column, Reading, Row
from labunc.tables.inputs import Layout, cells
from labunc.tables.merging import updating
from labunc.tables.shapes import Data, replicates
from proficiency.calc.repeated_rows import are_replicates

_LAB_NAMES = ("laboratory code", "lab code", "lab id", "lab no", "code", "participant", "participant code", "labor")
_COLUMNS = (
    Column("lab", "Laboratory", "text", (*_LAB_NAMES, "лаборатория", "лабораторія"), examples=("001", "002", "003")),
    replace(replicates(), kind="result"),
    Column(
        "U",
        "Expanded uncertainty",
        synonyms=("uncertainty", "mu"),
        required=False,
        examples=(0.4, None, 0.6),
        per="value",
        uncertainty="expanded",
    ),
    Column("k", "Coverage factor", required=False, examples=(2, None, 2)),
    Column("excluded", "Excluded", "reason", ("exclude", "reason for exclusion"), required=False),
)


def _results(reading: Reading, _data: Data) -> dict[str, Any]:
    has_replicate_rows = are_replicates(reading, reading.values("lab"))
    rows_of = defaultdict(list)
    for row in reading.rows:
        key = row.values["lab"] if has_replicate_rows else row.number
        rows_of[key].append(row)
    return {"results": [_result(reading, rows) for rows in rows_of.values()]}


def _result(reading: Reading, rows: list[Row]) -> dict[str, Any]:
    """Return one laboratory's result, from its row or from those of its replicates."""
    result: dict[str, Any] = {}
    reported = []
    for row in rows:
        reported += cells(reading, row, "value")
        for name in ("lab", "U", "k", "excluded"):
            for cell in cells(reading, row, name):
                first = result.setdefault(name, cell)
                if cell.value != first.value:
                    reading.fault("This differs between the laboratory's replicates.", cell.row, cell.source)
    if "U" in result and result["U"].source.k:  # from a header such as "U (k=2)"
        result["k"] = result["U"].source.k
    if len(reported) > 1:
        result["values"] = reported
    elif reported:
        result["value"] = reported[0]
    else:
        result["value"] = None
    return result


RESULTS_BY_LABORATORY = Layout("results", "A row for each laboratory", _COLUMNS, _results, same_unit=("value", "U"))
MERGE_BY_LABORATORY = updating("lab", "Add the table's laboratories, and update those that are there")
