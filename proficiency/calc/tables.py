"""How the rows of each calculation stand in a table."""

from collections import defaultdict
from dataclasses import replace
from itertools import chain
from typing import Any

from labunc.tables import Column, Reading, Row, headers
from labunc.tables.inputs import LAYOUTS, Layout, cells
from labunc.tables.shapes import Data, groups, replicates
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
    joining = are_replicates(reading, reading.values("lab"))
    rows_of = defaultdict(list)
    for row in reading.rows:
        rows_of[row.values["lab"] if joining else row.number].append(row)
    return {"results": [_result(reading, rows) for rows in rows_of.values()]}


def _result(reading: Reading, rows: list[Row]) -> dict[str, Any]:
    """One laboratory's result, from its row or from those of its replicates."""
    result: dict[str, Any] = {}
    reported = []
    for row in rows:
        reported += cells(reading, row, "value")
        for name in ("lab", "U", "k", "excluded"):
            for cell in cells(reading, row, name):
                if result.setdefault(name, cell).value != cell.value:
                    reading.fault("This differs between the laboratory's replicates.", cell.row, cell.source)
    if "U" in result and result["U"].source.k:
        result["k"] = result["U"].source.k
    if len(reported) > 1:
        return result | {"values": reported}
    return result | {"value": next(iter(reported), None)}


def _item_layouts() -> list[Layout]:
    """Later results stand in a table as the first ones do. Only the header "Stored item" tells them apart."""
    first = groups(lambda items: {"items": items}, "Item", _ITEM_NAMES)
    rows, columns = groups(lambda items: {"stability": list(chain(*items))}, "Stored item", ("item", *_ITEM_NAMES))
    later = (
        replace(rows, name="stability", title="Later results, a row for each item"),
        replace(columns, name="stability-columns", title="Later results, a column for each item"),
    )
    return [*(_if_stored(layout, False) for layout in first), *(_if_stored(layout, True) for layout in later)]


def _if_stored(layout: Layout, stored: bool) -> Layout:
    def fits(reading: Reading) -> bool:
        says_stored = any(headers.key(source.label).startswith("storeditem") for source in reading.available)
        return says_stored == stored and layout.fits(reading)

    return replace(layout, fits=fits)


_ROWS = Layout("results", "A row for each laboratory", _COLUMNS, _results, same_unit=("value", "U"))
_ITEM_NAMES = ("items", "test item", "sample", "bottle", "vial", "ampoule", "package", "group")

LAYOUTS["pt-round"] = LAYOUTS["pt-max-bias"] = [_ROWS]
LAYOUTS["pt-homogeneity"] = _item_layouts()
