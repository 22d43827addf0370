"""How the rows of each calculation stand in a table."""

from dataclasses import replace
from typing import Any

from labunc.tables import Column, Reading
from labunc.tables.inputs import LAYOUTS, Layout, cells
from labunc.tables.shapes import Data, groups, replicates

_LAB_NAMES = ("laboratory code", "lab code", "lab id", "lab no", "code", "participant", "participant code", "labor")
_COLUMNS = (
    Column("lab", "Laboratory", "text", (*_LAB_NAMES, "лаборатория", "лабораторія"), examples=("001", "002", "003")),
    replace(replicates(), kind="result"),
    Column("U", "Expanded uncertainty", synonyms=("uncertainty", "mu"), required=False, examples=(0.4, None, 0.6)),
    Column("k", "Coverage factor", required=False, examples=(2, None, 2)),
    Column("excluded", "Excluded", "text", ("exclude", "reason for exclusion"), required=False),
)


def _results(reading: Reading, _data: Data) -> dict[str, Any]:
    results = []
    for row in reading.rows:
        result: dict[str, Any] = {
            name: cell for name in ("lab", "U", "k", "excluded") for cell in cells(reading, row, name)
        }
        reported = cells(reading, row, "value")
        results.append(result | ({"values": reported} if len(reported) > 1 else {"value": next(iter(reported), None)}))
    return {"results": results}


_ROWS = Layout("results", "A row for each laboratory", _COLUMNS, _results, same_unit=("value", "U"))
_ITEM_NAMES = ("items", "test item", "sample", "bottle", "vial", "ampoule", "package", "group")

LAYOUTS["pt-round"] = LAYOUTS["pt-max-bias"] = [_ROWS]
LAYOUTS["pt-homogeneity"] = groups(lambda items: {"items": items}, "Item", _ITEM_NAMES)
