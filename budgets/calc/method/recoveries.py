"""The top-down estimate for every analyte of a multi-residue method, from its quality-control recoveries."""

from statistics import fmean
from typing import Annotated

from pydantic import Field

from budgets.calc.method.curve import AnalyteLine, MethodResult
from budgets.calc.method.figures import CoverageFactor, Source
from budgets.calc.studies.top_down import FEWEST_RESULTS, BiasFromRecovery, PrecisionTerm, TopDownInput, top_down
from labunc.calc.refusal import Refusal, quoted
from labunc.calc.registry import calculation
from labunc.calc.rounding import plain
from labunc.calc.schema import HIDDEN, MAX_ROWS, Given, Label, NonNegative, Notice, Number

MAX_ANALYTES = 5000
DEFAULT_U_PERCENT = 50  # SANTE/12682/2019
NAMED = 8


class AnalyteRecoveries(Given):
    analyte: Label = Field(min_length=1, title="Analyte")
    recoveries_percent: Annotated[list[Number], Field(max_length=MAX_ROWS)] = Field(title="Recoveries, %")


class RecoveriesInput(Given):
    u_spike_percent: NonNegative = Field(
        title="Standard uncertainty of the spike, %", description="Of the standard solution and the volume added."
    )
    other_percent: list[NonNegative] = Field([], max_length=100, title="Other standard uncertainties, %")
    k: CoverageFactor = 2
    source: Source = ""
    analytes: list[AnalyteRecoveries] = Field(
        min_length=1, max_length=MAX_ANALYTES, title="Table of recoveries", json_schema_extra=HIDDEN
    )


@calculation("recovery-uncertainty", "Uncertainty from a table of recoveries")
def recoveries(given: RecoveriesInput) -> MethodResult:
    """Estimate the uncertainty of many analytes at once, each from its quality-control recoveries.

    The same recoveries give the precision (their RSD) and the bias of the top-down calculation.
    """
    lines = [_line(given, row, f"analytes.{index}") for index, row in enumerate(given.analytes)]
    low, high = (plain(extreme(line.U_percent for line in lines), 3) for extreme in (min, max))
    counted = f"{len(lines)} analytes" if len(lines) > 1 else lines[0].analyte
    return MethodResult(
        statement=f"U = {low if low == high else f'{low} to {high}'} % of the result, for {counted}",
        k=given.k,
        U_percent=None,
        curve=None,
        analytes=lines,
        warnings=_warnings(lines),
    )


def _line(given: RecoveriesInput, row: AnalyteRecoveries, path: str) -> AnalyteLine:
    found = row.recoveries_percent
    if len(found) < 2:
        raise Refusal(path, f"{quoted(row.analyte)} needs at least two recoveries; it has {len(found)}.")
    if (mean := fmean(found)) <= 2:
        fact = f"The mean recovery of {quoted(row.analyte)} is {plain(mean, 3)} %."
        raise Refusal(path, f"{fact} Give recoveries in percent: 95, not 0.95.")
    bias = BiasFromRecovery(kind="recovery", recoveries_percent=found, u_spike_percent=given.u_spike_percent)
    estimate = top_down(
        TopDownInput(precision=[PrecisionTerm(values=found)], bias=bias, other_percent=given.other_percent, k=given.k)
    )
    figures = estimate.model_dump(include=set(AnalyteLine.model_fields))
    return AnalyteLine(analyte=row.analyte, n=len(found), mean_percent=mean, **figures)


def _warnings(lines: list[AnalyteLine]) -> list[Notice]:
    findings = {
        ("above-default", f"U exceeds the default of {DEFAULT_U_PERCENT} %"): [
            line.analyte for line in lines if line.U_percent > DEFAULT_U_PERCENT
        ],
        ("few-results", f"There are fewer than {FEWEST_RESULTS} recoveries"): [
            line.analyte for line in lines if line.n < FEWEST_RESULTS
        ],
        ("zero-scatter", "The recoveries show no scatter"): [
            line.analyte for line in lines if not line.u_precision_percent
        ],
    }
    return [
        Notice(code=code, message=f"{finding} for {_some(names)}.")
        for (code, finding), names in findings.items()
        if names
    ]


def _some(names: list[str]) -> str:
    return ", ".join(names[:NAMED]) + (f" and {len(names) - NAMED} more" if len(names) > NAMED else "")
