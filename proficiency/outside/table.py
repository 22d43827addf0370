"""The columns of a table of outside results, and how its rows become records."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from functools import cache
from typing import Any

from django.utils.translation import gettext as _

from budgets.register.models import Method
from labunc.calc.refusal import Fault, Refusal, join_path, quoted
from labunc.calc.units import UnitError, factor_between
from labunc.tables import Column, Reading
from labunc.tables.columns import Kind
from proficiency.outside.models import OutsideResult

_IN_THE_UNIT = ("result", "assigned", "U", "u_assigned", "robust_sd", "sigma")
_RELATIVE = ("robust_sd_percent", "sigma_percent")
_SAYS_RELATIVE = re.compile(r"rel|rsd|cv|assigned", re.IGNORECASE)


def _optional(name: str, title: str, kind: Kind, *synonyms: str, examples: tuple[Any, ...] = (None, None)) -> Column:
    return Column(name, title, kind, synonyms, required=False, examples=examples)


COLUMNS = (
    _optional("scheme", "Scheme", "text", "PT code", "PT", "provider", "programme", examples=("PT-FV", "PT-FV")),
    _optional("round", "Round", "text", "round label", "distribution", examples=("24", "24")),
    _optional("date", "Date", "date", "round date", examples=(date(2024, 3, 18),) * 2),
    _optional("method", "Method", "text", "method code"),
    _optional("item", "Test item", "text", "sample", "material"),
    Column(
        "analyte",
        "Analyte",
        "text",
        ("parameter", "parameters", "measurand", "pesticide"),
        examples=("Boscalid", "Diazinon"),
    ),
    Column(
        "result",
        "Result",
        synonyms=("results", "our result", "own result", "lab result", "value"),
        examples=(0.52, 0.087),
    ),
    _optional("unit", "Unit", "text", "units"),
    replace(
        _optional("U", "U", "number", "our U", "own U", "expanded uncertainty"), per="result", uncertainty="expanded"
    ),
    _optional("k", "k", "number", "coverage factor"),
    Column("assigned", "Assigned value", synonyms=("assig. value", "reference value", "x_pt"), examples=(0.48, 0.102)),
    replace(_optional("u_assigned", "u of assigned value", "number", "u assigned", "u(x_pt)"), uncertainty="standard"),
    _optional("robust_sd", "Robust sd", "number", "sd", "robust standard deviation"),
    _optional(
        "robust_sd_percent",
        "Relative robust sd (%)",
        "percent",
        "robust sd %",
        "sd %",
        "RSD %",
        "robust RSD %",
        "CV %",
        "Qn %",
        "Qn RSD %",
        examples=(21, 24),
    ),
    _optional("participants", "Participants", "integer", "labs", "laboratories", "n", examples=(112, 108)),
    _optional("sigma", "Sigma", "number", "sigma pt", "σ", "σpt", "SDPA", "target sd"),
    _optional("sigma_percent", "Relative sigma (%)", "percent", "sigma pt %", "σ %", "FFP RSD %", examples=(25, 25)),
)


def results_of(reading: Reading, usual: Mapping[str, Any]) -> list[OutsideResult]:
    """Return an unsaved result for each row. `usual` has the method, scheme and date of the rows that have none."""

    @cache
    def method_with(code: str) -> Method | None:
        return Method.with_code(code).first()

    defaults = {name: value for name, value in usual.items() if value}
    results = []
    faults = []
    for index, row in enumerate(reading.rows):
        given = {name: value for name, value in row.values.items() if value not in (None, "")}
        code = given.get("method")
        if code:
            given["method"] = method_with(code)
            if given["method"] is None:
                message = _("No method has the code %s.") % quoted(code)
                faults.append(Fault(join_path(index, "method"), message))
                continue

        fields = defaults | given
        for name in ("method", "scheme", "date"):
            if name not in fields:
                raise Refusal(name, _("Row %s has none. Give it here, or in a column.") % row.number)

        result = OutsideResult(**fields)
        if not result.unit:
            unit_in_header = reading.sources["result"][0].unit
            result.unit = unit_in_header or result.method.unit
        results.append(result)
        for name, message in _unit_faults(reading, result):
            faults.append(Fault(join_path(index, name), message))
    if faults:
        raise Refusal.of(faults)
    return results


def _unit_faults(reading: Reading, result: OutsideResult) -> Iterator[Fault]:
    """Yield a fault for each figure whose header disagrees with the row's unit, or leaves it in doubt."""
    for name in _IN_THE_UNIT:
        if getattr(result, name) is None:
            continue
        for source in reading.sources[name]:
            # A row's figures are all in one unit, so a header that names another cannot be ignored.
            if source.unit and not _is_same(source.unit, result.unit):
                units = {"column": quoted(source.unit), "row": quoted(result.unit)}
                message = _("The column is in %(column)s and the row in %(row)s. Give all in one unit.")
                yield Fault(name, message % units)

    if "%" not in result.unit:
        return
    for name in _RELATIVE:
        if getattr(result, name) is None:
            continue
        for source in reading.sources[name]:
            if _SAYS_RELATIVE.search(source.header):
                continue
            doubt = _("The results are in percent too, so this could be relative or absolute.")
            advice = _("If it is relative, start the header with “Relative”. If not, assign it to the absolute column.")
            yield Fault(name, f"{doubt} {advice}")


def _is_same(unit: str, other: str) -> bool:
    try:
        return factor_between(unit, other) == 1
    except UnitError:
        return False
