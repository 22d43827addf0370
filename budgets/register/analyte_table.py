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
    """With their limits in the method's unit, and without those that are missing."""
    factors = {name: _factor(reading, name, unit) for name in Limits._fields}
    return [
        {"name": values["name"]}
        | {name: values[name] * factor for name, factor in factors.items() if values.get(name) is not None}
        for _, values in reading.rows
    ]


def _factor(reading: Reading, name: str, unit: str) -> Decimal:
    source = next(iter(reading.sources.get(name, ())), None)
    try:
        factor = factor_between((source and source.unit) or unit, unit)
    except UnitError as error:
        raise Refusal("", f"The unit of {source} does not fit the method's. {error}") from None
    return Decimal(factor.numerator) / factor.denominator
