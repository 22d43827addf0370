"""What was measured and how well: the value to report, with its uncertainty, before any specification."""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import lru_cache

from budgets import uncertainty as approved
from budgets.models import Budget
from compliance.calc.decision import Reading, Uncertainty
from compliance.calc.decision.figures import EXACT, QUOTIENT
from compliance.calc.decision.judgement import corrected
from compliance.calc.limits import as_decimal, as_written, typed
from compliance.results.posted import Entry, PostedResult, Threshold
from compliance.results.sources import KnownMethod
from labunc.calc.decimals import denoised
from labunc.calc.refusal import Refusal
from labunc.calc.rounding import plain, statement
from labunc.calc.schema import Notice
from labunc.calc.units import parse_unit
from labunc.preferences import PREFERENCES


@dataclass(slots=True)
class Measurement:
    """In the unit that was posted."""

    raw: Reading  # as measured
    reading: Reading  # as judged: below the LOD or LOQ, a bound
    recovery_percent: Decimal | None
    value: Decimal  # the reading's mean, corrected
    below: Threshold | None = None
    uncertainty: Uncertainty | None = None
    budget: Budget | None = None
    warnings: list[Notice] = field(default_factory=list)

    @property
    def U(self) -> Decimal | None:
        """A bound has none, though its guard band is made from one."""
        return self.uncertainty.at(self.value) if self.uncertainty and not self.reading.qualifier else None

    def reported(self, unit: str) -> str:
        if expanded := self.U:
            return statement(float(self.value), float(expanded), unit, PREFERENCES.get().rounding)
        is_short = len(self.value.as_tuple().digits) <= 15
        figure = as_written(self.value) if is_short else plain(float(self.value), 6)
        text = f"{self.reading.qualifier or ''}{figure} {unit}".rstrip()
        return f"{text} (below the {self.below})" if self.below else text


def measure(posted: PostedResult, known: KnownMethod | None) -> Measurement:
    """With the sender's own U or that of the day's inputs; `add_approved` supplies the method's."""
    if posted.recovery_percent and parse_unit(posted.unit).is_celsius:
        raise Refusal("recovery_percent", "A temperature in °C cannot be corrected for recovery.")
    computed = None
    if known and posted.inputs:
        computed = known.uncertainty.compute(posted.analyte, posted.inputs, posted.unit)
        entries = [Entry(as_decimal(computed.value))]
    else:
        entries = [_with_figure(entry, posted, known) for entry in (posted.value, *(posted.values or ())) if entry]
    raw = reading = Reading.mean_of([(entry.number, entry.qualifier) for entry in entries], "values")
    below = _below(raw, posted, known) if known else None
    if known and below:
        reading = _bound(known.threshold(posted, below), raw)
    value = corrected(reading, posted.recovery_percent)
    if known and not reading.qualifier:
        known.require_in_range(posted, value)
    found = Measurement(raw, reading, posted.recovery_percent, value, below, posted.own_uncertainty())
    if computed:
        found.budget = computed.budget
        if not found.uncertainty:
            of_raw = _as_used(computed, posted)
            found.uncertainty = replace(of_raw, U=corrected(Reading(of_raw.U), posted.recovery_percent))
    return found


def add_approved(found: Measurement, posted: PostedResult, known: KnownMethod) -> Measurement:
    """What to judge: `found` itself, or a wider bound where no U is approved at its own.

    Every value under an LOD is also under the LOQ and the start of the range, so a verdict on those holds for it.
    """
    refusals = []
    for level in _levels(found, posted, known):
        try:
            at_level = known.uncertainty.at(posted.analyte, level, posted.unit)
        except Refusal as refusal:
            refusals.append(refusal)
            continue
        found.uncertainty, found.budget = _as_used(at_level, posted), at_level.budget
        if level is found.value:
            return found
        return replace(found, reading=_bound(level, found.reading), recovery_percent=None, value=level)
    raise refusals[0]


def _levels(found: Measurement, posted: PostedResult, known: KnownMethod) -> list[Decimal]:
    """The value and, for a bound, the method's limits beyond it."""
    if not (sign := found.reading.qualifier):
        return [found.value]
    limits = known.limits(posted.analyte, posted.unit)
    ends = (limits.loq, limits.range_low) if sign == "<" else (limits.range_high,)
    wider = (end for end in ends if end is not None and (end > found.value if sign == "<" else end < found.value))
    return [found.value, *sorted(wider)]


def _as_used(known: approved.Uncertainty, posted: PostedResult) -> Uncertainty:
    """A relative U stays relative, so that the acceptance limits are those at which the verdict changes."""
    if posted.k is not None and abs(float(posted.k) - known.k) > 0.005:
        raise Refusal("k", f"The approved uncertainty has k = {typed(known.k)}. Leave k out, or send your own U too.")
    if known.is_relative and known.value:
        return _in_percent(denoised(100 * known.k * known.u / abs(known.value)), known.k, known.dof)
    return Uncertainty(as_decimal(known.U), False, as_decimal(known.k), known.dof)


@lru_cache(maxsize=1024)  # every result of an analyte has the same
def _in_percent(percent: Decimal, k: float, dof: float | None) -> Uncertainty:
    return Uncertainty(percent.normalize(QUOTIENT), True, as_decimal(k), dof)


def _with_figure(entry: Entry, posted: PostedResult, known: KnownMethod | None) -> Entry:
    if not entry.below:
        return entry
    if not known:
        raise Refusal("value", f"Name the method whose {entry.below} this is, or give a figure, as in <0.01.")
    return Entry(known.threshold(posted, entry.below), "<")


def _below(raw: Reading, posted: PostedResult, known: KnownMethod) -> Threshold | None:
    """Detection is a property of what the instrument measured, so this comes before the recovery."""
    limits, mean = known.limits(posted.analyte, posted.unit), corrected(raw)
    thresholds: dict[Threshold, Decimal | None] = {"LOD": limits.lod, "LOQ": limits.loq}
    for name, limit in thresholds.items():
        if limit is not None and raw.qualifier != ">" and (mean <= limit if raw.qualifier else mean < limit):
            return name
    return None


def _bound(level: Decimal, like: Reading) -> Reading:
    return Reading(EXACT.multiply(level, like.n), like.n, like.qualifier or "<")
