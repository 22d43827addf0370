"""From a posted result to the row that is stored: its uncertainty, its verdict and its statement."""

from decimal import Decimal

from django.utils import timezone

from budgets.uncertainty import NoUncertainty
from compliance.calc.conversion import conversion
from compliance.calc.decision import Criteria, Judgement, judge
from compliance.calc.decision.judgement import corrected
from compliance.calc.decision.wording import as_compared, coverage, misleads, stated, treatment
from compliance.calc.presets import PRESETS
from compliance.models import ATTENTION, Attention, Limit, Result
from compliance.results.measurement import Measurement, add_approved, measure
from compliance.results.posted import PostedResult
from compliance.results.sources import KnownMethod, Sources
from compliance.written import key_of
from labunc.calc.refusal import Refusal
from labunc.calc.rounding import beside
from labunc.calc.schema import Notice
from labunc.preferences import PREFERENCES


def assess(posted: PostedResult, sources: Sources) -> Result:
    """Unsaved. No query is made for a row, once its method's budgets have been read."""
    key = key_of(posted.analyte)
    known = sources.method(posted.method) if posted.method else None
    limit = sources.limit(posted.specification, posted.analyte, key) if posted.specification else None
    if limit:
        conversion(posted.unit, limit.unit)  # the wrong unit is the first thing to hear of
    found = measure(posted, known)
    judged = _with_uncertainty(found, posted, known, limit)
    expanded, measured_at = found.U, posted.measured_at
    result = Result.unsaved(
        reference=posted.reference,
        sample=posted.sample,
        sample_key=key_of(posted.sample),
        analyte=posted.analyte,
        analyte_key=key,
        measured_at=timezone.make_aware(measured_at) if measured_at and not measured_at.tzinfo else measured_at,
        posted=posted.model_dump(mode="json", exclude_none=True),
        value=found.value,
        qualifier=found.reading.qualifier or "",
        unit=posted.unit,
        U=expanded,
        k=found.uncertainty.k if found.uncertainty and expanded is not None else None,
        reported=found.reported(posted.unit),
        attention=Attention.NOT_JUDGED,
        findings={"raw": str(corrected(found.raw)), "n": found.raw.n, "below": found.below},
    )
    method, specification = known.method if known else None, limit.version.specification if limit else None
    result.relate(method=method, budget=found.budget, specification=specification, limit=limit)
    clauses = [result.reported, *([coverage(result.k)] if expanded else [])]
    clauses += treatment(found.raw.n, posted.recovery_percent)
    warnings = found.warnings
    if limit:
        warnings = warnings + _decide(result, judged, limit, sources, clauses).warnings
    else:
        result.statement = f"Result: {', '.join(clauses)}."
    result.findings["warnings"] = [[warning.code, warning.message] for warning in warnings]
    return result


def _with_uncertainty(
    found: Measurement, posted: PostedResult, known: KnownMethod | None, limit: Limit | None
) -> Measurement:
    is_needed = bool(limit and limit.rule.needs_uncertainty)
    if found.uncertainty or (found.reading.qualifier and not is_needed):
        return found
    cause = "No method is named."
    if known:
        try:
            return add_approved(found, posted, known)
        except NoUncertainty as refusal:
            cause = refusal.faults[0].message
            found.warnings.append(Notice(code="no-uncertainty", message=f"{cause} The result is reported without U."))
    if limit and is_needed:
        advice = "Give U, in the result's unit or in percent, or name a method that has an approved uncertainty."
        if limit.version.preset and (allowed := PRESETS[limit.version.preset].default_U_percent):
            advice += f" A laboratory that has shown its own U to be no larger may send a U_percent of {allowed:g}."
        raise Refusal("U", f"The rule “{limit.version.rule_name}” needs the uncertainty. {cause} {advice}")
    return found


def _decide(result: Result, judged: Measurement, limit: Limit, sources: Sources, clauses: list[str]) -> Judgement:
    """In the unit of the limit, which is also that of the rule's R and of its rounding."""
    convert = conversion(result.unit, limit.unit)
    if convert.shift and judged.recovery_percent:
        raise Refusal("recovery_percent", "A temperature in °C cannot be corrected for recovery.")
    used = judged.uncertainty and convert.uncertainty(judged.uncertainty, judged.value)
    criteria = sources.criteria(limit, used)
    judgement = judge(criteria, convert.reading(judged.reading), judged.recovery_percent)
    if figure := _judged_as(result, criteria, judgement):
        result.findings["judged_as"] = f"judged as {figure} {limit.unit}".rstrip()
        clauses.append(result.findings["judged_as"])
    result.verdict, result.statement = judgement.verdict, stated(judgement.verdict, clauses, limit.terms)
    result.findings |= {
        "judged": str(judgement.unrounded),
        "uncertainty": used and {"U": str(used.U), "percent": used.percent, "k": str(used.k), "dof": used.dof},
        "acceptance": criteria.acceptance and [_text(end) for end in criteria.acceptance.ends],
        "probability": judgement.conformance_probability,
        "situation": judgement.situation,
    }
    result.attention = Attention.NEAR_LIMIT if result.near_limit else ATTENTION[judgement.verdict]
    return judgement


def _judged_as(result: Result, criteria: Criteria, judgement: Judgement) -> str:
    """The figure that was compared with the limit, where it is not the one reported."""
    if not judgement.U:
        return as_compared(criteria, judgement) if judgement.value != result.value else ""
    if misleads(criteria, judgement, PREFERENCES.get().rounding):
        return as_compared(criteria, judgement)
    return beside(float(judgement.value), float(judgement.U)) if judgement.unrounded != result.value else ""


def _text(number: Decimal | None) -> str | None:
    return None if number is None else str(number)
