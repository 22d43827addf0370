"""Which U a result gets: the sender's own, the method's approved one, or the specification's default."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from budgets.applying import uncertainty as budgets
from budgets.models import Budget
from compliance.calc.decision import Reading, Uncertainty
from compliance.calc.decision.figures import ONE, QUOTIENT
from compliance.calc.decision.judgement import corrected
from compliance.calc.limits import as_decimal, as_written, typed
from compliance.calc.presets import PRESETS
from compliance.models import Limit
from compliance.results.measurement import Measurement
from compliance.results.posted import USUAL_K, PostedResult
from compliance.results.sources import KnownMethod
from labunc.calc.decimals import denoised
from labunc.calc.refusal import Refusal
from labunc.calc.schema import Notice

_JUST_INSIDE = Decimal("1e-12")  # of a level: enough to leave the range that only ends there


class Chosen(NamedTuple):
    """The uncertainty of a result, in the unit that was posted."""

    uncertainty: Uncertainty | None
    # The result's value; for a bound that has no approved U of its own, the nearest level that has one.
    level: Decimal
    budget: Budget | None = None
    is_default: bool = False
    warning: Notice | None = None


def choose(posted: PostedResult, measurement: Measurement, known: KnownMethod | None, limit: Limit | None) -> Chosen:
    """Return the U to report and to judge with. Where the rule needs one and there is none, refuse the result."""
    return _with_default(_laboratorys(posted, measurement, known, limit), limit)


def approved_for(posted: PostedResult, measurement: Measurement, known: KnownMethod) -> Chosen:
    """Return the method's approved U for a result, whether or not the sender gave one.

    Every value under an LOD is also under the LOQ and the start of the range, so a verdict on those holds for it.
    """
    if computed := measurement.computed:
        of_raw = _as_used(computed)
        expanded = corrected(Reading(of_raw.U), measurement.recovery_percent)
        return Chosen(replace(of_raw, U=expanded), measurement.value, computed.budget)
    refusals = []
    for level in _levels(posted, measurement, known):
        try:
            at_level = known.approved_at(posted, level)
        except Refusal as refusal:
            refusals.append(refusal)
        else:
            return Chosen(_as_used(at_level), level, at_level.budget)
    raise refusals[0]


def of_other_ranges(posted: PostedResult, bound: Reading, known: KnownMethod, limit: Limit) -> Iterator[Chosen]:
    """Yield the approved U of each further range that a bound allows, at the end of it that is nearest the bound."""
    direction = -1 if bound.qualifier == "<" else 1
    for own_end in known.uncertainty.range_ends(posted.analyte):
        end = known.in_unit(own_end, posted.unit)
        if direction * (end - corrected(bound)) < 0:
            continue
        try:
            at_level = known.approved_at(posted, end + direction * abs(end) * _JUST_INSIDE)
        except Refusal:  # no budget goes on from there
            continue
        yield _with_default(Chosen(_as_used(at_level), end, at_level.budget), limit)


def allowed_default(limit: Limit | None) -> Decimal | None:
    """Return the U, in percent, that the specification or the source of its rule lets a laboratory use."""
    if limit is None:
        return None
    version = limit.version
    if version.default_U_percent is not None:
        return Decimal(version.default_U_percent)
    if version.preset and (of_preset := PRESETS[version.preset].default_U_percent):
        return as_decimal(of_preset)
    return None


def _laboratorys(
    posted: PostedResult, measurement: Measurement, known: KnownMethod | None, limit: Limit | None
) -> Chosen:
    computed = measurement.computed
    if own := posted.own_uncertainty():
        return Chosen(own, measurement.value, computed.budget if computed else None)
    is_needed = bool(limit and limit.rule.needs_uncertainty)
    is_reported = not measurement.reading.qualifier or (known is not None and shows_observation(measurement, known))
    if not (is_needed or is_reported or computed):
        return Chosen(None, measurement.value)
    cause, warning = "No method is named.", None
    if known:
        try:
            return _with_sent_k(approved_for(posted, measurement, known), posted)
        except budgets.NoUncertainty as refusal:
            cause = refusal.faults[0].message
            warning = Notice(code="no-uncertainty", message=f"{cause} The result is reported without U.")
        except Refusal:
            if is_needed or computed or not measurement.reading.qualifier:
                raise  # else it is an observation with no U near it, and is reported as a bound
    if limit and is_needed:
        raise Refusal("U", f"The rule “{limit.version.rule_name}” needs the uncertainty. {cause} {_advice(limit)}")
    return Chosen(None, measurement.value, warning=warning)


def shows_observation(measurement: Measurement, known: KnownMethod) -> bool:
    """Return whether a figure below the LOD or LOQ is reported as it was observed (Eurachem/CITAC CG 4, F.2)."""
    return known.method.reports_observations and measurement.below is not None and not measurement.raw.qualifier


def _advice(limit: Limit) -> str:
    advice = "Give U, in the result's unit or in percent, or name a method that has an approved uncertainty."
    default = allowed_default(limit)
    if default is None:
        return advice
    if limit.version.default_U_percent is not None:
        return f"{advice} The default of {as_written(default)} % applies only where the laboratory's own is no larger."
    return f"{advice} A laboratory that has shown its own U to be no larger may send a U_percent of {typed(default)}."


def _with_default(own: Chosen, limit: Limit | None) -> Chosen:
    """Put the specification's default in place of the laboratory's own U, provided that this is no larger."""
    if limit is None or limit.version.default_U_percent is None:
        return own
    percent = limit.version.default_U_percent
    default = Uncertainty(percent, percent=True)
    if own.uncertainty is None:
        return own
    # A U with k = 1 would seem half as large as it is.
    expanded = own.uncertainty.at(own.level) * max(ONE, USUAL_K / own.uncertainty.k)
    if denoised(float(expanded)) <= denoised(float(default.at(own.level))):
        return own._replace(uncertainty=default, is_default=True)
    message = (
        f"The laboratory's own U is larger than the specification's default of {as_written(percent)} %, "
        "so the default does not apply. The result was judged with the laboratory's own."
    )
    return own._replace(warning=Notice(code="default-U-not-applied", message=message))


def _with_sent_k(approved: Chosen, posted: PostedResult) -> Chosen:
    assert approved.uncertainty
    k = approved.uncertainty.k
    if posted.k is not None and abs(posted.k - k) > Decimal("0.005"):
        raise Refusal("k", f"The approved uncertainty has k = {typed(k)}. Leave k out, or send your own U too.")
    return approved


def _levels(posted: PostedResult, measurement: Measurement, known: KnownMethod) -> list[Decimal]:
    """Return the value and, for a bound, the method's limits beyond it."""
    value, sign = measurement.value, measurement.reading.qualifier
    limits = known.limits(posted.analyte, posted.unit)
    wider = []
    if sign == "<":
        wider = [end for end in (limits.loq, limits.range_low) if end is not None and end > value]
    elif sign == ">" and limits.range_high is not None and limits.range_high < value:
        wider = [limits.range_high]
    return [value, *sorted(wider)]


def _as_used(approved: budgets.Uncertainty) -> Uncertainty:
    """A relative U stays relative, so that the acceptance limits are those at which the verdict changes."""
    if approved.is_relative and approved.value:
        percent = denoised(100 * approved.k * approved.u / abs(approved.value))
        return _in_percent(percent, approved.k, approved.dof)
    return Uncertainty(as_decimal(approved.U), False, as_decimal(approved.k), approved.dof)


@lru_cache(maxsize=1024)  # every result of an analyte has the same
def _in_percent(percent: Decimal, k: float, dof: float | None) -> Uncertainty:
    return Uncertainty(percent.normalize(QUOTIENT), True, as_decimal(k), dof)
