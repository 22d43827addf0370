"""A table of analytes, with their own limits."""

from decimal import Decimal
from typing import Any

from budgets.register.models import Limits
from labunc.calc.refusal import Refusal
from labunc.calc.units import UnitError, factor_between
from labunc.tables import Column, Reading


def _limit(name: str, title: str, synonyms: tuple[str, ...], *examples: float | None) -> Column:
    return Column(name, title, "number", synonyms, required=False, gaps=True, examples=examples)


COLUMNS = (
    Column("name", "Analyte", "text", ("compound", "substance", "parameter"), examples=("Boscalid", "Chlorpyrifos")),
    _limit("lod", "LOD", ("limit of detection", "detection limit"), 0.003, 0.001),
    _limit("loq", "LOQ", ("limit of quantification", "limit of quantitation", "quantification limit"), 0.01, 0.005),
    _limit("range_low", "Range from", ("working range from", "from", "lower limit", "low", "min"), 0.01, 0.005),
    _limit("range_high", "Range to", ("working range to", "to", "upper limit", "high", "max"), 5, None),
)


def analyte_rows(reading: Reading, unit: str) -> list[dict[str, Any]]:
    """Return each analyte's name, with those of its limits that the table gives, in the method's unit."""
    factors = {name: _factor(reading, name, unit) for name in Limits._fields}
    rows = []
    for table_row in reading.rows:
        values = table_row.values
        row = {"name": values["name"]}
        for name, factor in factors.items():
            if values.get(name) is not None:
                row[name] = values[name] * factor
        rows.append(row)
    return rows


def _factor(reading: Reading, name: str, unit: str) -> Decimal:
    """Return the factor from the unit in a column's header, if it names one, to the method's."""
    source = next(iter(reading.sources.get(name, ())), None)
    column_unit = unit
    if source and source.unit:
        column_unit = source.unit
    try:
        factor = factor_between(column_unit, unit)
    except UnitError as error:
        raise Refusal("", f"The unit of {source} does not fit the method's. {error}") from None
    return Decimal(factor.numerator) / factor.denominator
