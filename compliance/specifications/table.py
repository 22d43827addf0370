"""Limits as a table, in and out."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from compliance.models import SpecificationVersion
from compliance.specifications.fields import unit_of_row
from compliance.specifications.forms import as_figure
from labunc.calc.refusal import within
from labunc.tables import Column, Reading

# The columns are named apart from the rule's R and r, which differ only in letter case.
_FIGURES = {
    "reproducibility": "R",
    "repeatability": "r",
    "largest_U": "max_U_percent_of_limit",
    "decimals": "round_to_decimals",
}
_UPPER = ("max", "maximum", "upper", "usl", "mrl", "ml", "limit", "maximum level", "not more than", "nmt")
_LOWER = ("min", "minimum", "lower", "lsl", "not less than", "nlt")
COLUMNS = (
    Column("analyte", "Analyte", "text", ("parameter", "substance", "test", "name"), examples=("Lead", "Fat")),
    Column("lower", "Lower limit", "number", _LOWER, required=False, examples=(None, Decimal("3.5"))),
    Column("upper", "Upper limit", "number", _UPPER, required=False, examples=(Decimal("0.020"), Decimal("4.0"))),
    Column("unit", "Unit", "text", ("units",), required=False, examples=("mg/kg", "g/100 g")),
    Column("strict", "Strict", "flag", ("exclusive",), required=False, examples=(False, False)),
    Column("reproducibility", "Reproducibility limit", required=False),
    Column("repeatability", "Repeatability limit", required=False),
    Column("largest_U", "Largest U", "number", ("max U", "uncertainty cap"), required=False),
    Column("decimals", "Round to decimals", "integer", required=False),
    Column("optional", "Optional", "flag", required=False, examples=(False, False)),
)


def limits_of(reading: Reading) -> list[dict[str, Any]]:
    """Return the rows of a table as the API takes limits."""
    limits = []
    for index, row in enumerate(reading.rows):
        cells = row.values
        with within("limits", index):
            unit = unit_of_row(reading, cells["unit"], ("lower", "upper", "reproducibility", "repeatability"))
        limit = {name: cells[name] for name in ("analyte", "lower", "upper")}
        limit["unit"] = unit
        limit["strict"] = bool(cells["strict"])
        limit["optional"] = bool(cells["optional"])
        for column, name in _FIGURES.items():
            if cells[column] is not None:
                limit[name] = as_figure(Decimal(cells[column]))
        limits.append(limit)
    return limits


def rows_of(version: SpecificationVersion) -> Iterator[list[Any]]:
    """Yield a version's limits as rows that read back in."""
    for limit in version.limits.all():
        figures = map(limit.figures.get, _FIGURES.values())
        yield [limit.analyte, limit.lower, limit.upper, limit.unit, limit.strict, *figures, limit.optional]
