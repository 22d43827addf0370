"""What is U at this result? One answer for every kind of budget."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from operator import attrgetter
from typing import Any, NamedTuple

from budgets.applying.per_sample_inputs import with_inputs
from budgets.applying.scope import ALL, Reach
from budgets.calc.method.curve import Curve
from budgets.models import Budget, Kind, span_in_words
from budgets.references.kinds import APPROACHES
from budgets.register.limits import MethodLimits
from budgets.register.models import Method
from labunc.calc.decimals import denoised, is_between
from labunc.calc.refusal import Refusal, quoted
from labunc.calc.rounding import plain
from labunc.calc.units import UnitError, factor_between
from labunc.errors import Conflict
from labunc.records.names import name_key
from labunc.review.models import Status

DOUBTS = {"extrapolation", "nonlinear"}  # the warnings under which a computed U cannot be trusted


class NoUncertainty(Refusal):
    """The method has no approved budget for this analyte."""


class Uncertainty(NamedTuple):
    budget: Budget
    value: float
    U: float
    u: float
    k: float
    dof: float | None
    unit: str
    is_relative: bool


class Revision(NamedTuple):
    """What tells one approved budget from any other."""

    pk: int
    fingerprint: str
    updated_at: object  # tells it from its namesake in a restored database


class _Approved(NamedTuple):
    budget: Budget
    snapshot: dict[str, Any]
    reach: Reach


@lru_cache(maxsize=256)
def _approved(revision: Revision) -> _Approved:
    """Read and checked once, as it cannot change."""
    budget = Budget.objects.get(pk=revision.pk, fingerprint=revision.fingerprint)
    if not budget.is_intact:
        raise Conflict(f"{quoted(budget.title)} no longer matches its fingerprint, and cannot be applied.")
    return _Approved(budget, budget.frozen, Reach.of(budget.frozen))


@lru_cache(maxsize=256)
def _retired(revision: Revision) -> _Approved:
    """Read once. It gives no figure, so its fingerprint is not checked."""
    budget = Budget.objects.get(pk=revision.pk)
    return _Approved(budget, budget.frozen, Reach.of(budget.frozen))


class MethodUncertainty:
    """The approved budgets of one method. Keep it for a whole batch."""

    def __init__(self, method: Method, approved: Iterable[Revision] | None = None) -> None:
        """`approved` is for a caller that has just asked the database which they are."""
        self.method, self._limits = method, MethodLimits(method)
        if approved is None:
            budgets = Budget.objects.filter(method=method, status=Status.APPROVED)
            approved = map(Revision._make, budgets.values_list(*Revision._fields))
        self.approved = list(map(_approved, approved))
        self._candidates: dict[str, list[_Approved]] = {}

    def at(self, analyte: str, value: Decimal, unit: str) -> Uncertainty:
        """Where two ranges meet, the larger U is taken."""
        candidates = self._for(analyte)
        level = self._level(value, unit)
        self._require_in_range(analyte, level)
        key, applying = name_key(analyte), [entry for entry in candidates if entry.reach.includes(level)]
        if not applying:
            raise self._beyond(candidates, level)
        found = [
            _from_curve(entry.budget, curve, float(value), unit)
            for entry in applying
            if entry.reach.rank == applying[0].reach.rank and (curve := entry.reach.curve_for(key))
        ]
        return max(found, key=attrgetter("U"))

    def compute(self, analyte: str, inputs: Mapping[str, Any], unit: str) -> Uncertainty:
        """The approved model with the day's input values, each in the unit that the model has for it.

        A value under the LOD or LOQ is outside every range and is returned all the same, to be reported as such.
        """
        candidates = self._for(analyte)
        models = [entry for entry in candidates if entry.budget.kind == Kind.MODEL]
        if not models:
            raise Refusal("inputs", f"The approved uncertainty of {self._subject(analyte)} has no equation.")
        found, level, limits = [], Decimal(0), self._limits.of(analyte)
        for entry in models:
            uncertainty, doubts = _from_model(entry, inputs, unit)
            level = self._level(denoised(uncertainty.value), unit)
            if any(limit is not None and level < limit for limit in (limits.lod, limits.loq)):
                return uncertainty
            self._require_in_range(analyte, level)
            if entry.reach.includes(level):
                if doubts:
                    raise Refusal("inputs", f"The approved model does not hold for these inputs. {doubts[0]}")
                found.append((entry.reach.rank, uncertainty))
        if not found:
            raise self._beyond(models, level)
        return max(found, key=lambda pair: (pair[0], pair[1].U))[1]

    def value_from(self, budget: Budget, inputs: Mapping[str, Any], unit: str) -> float:
        """Return what an approved model gives for some inputs, whether or not that is within any range."""
        uncertainty, _warnings = _from_model(self._entry_of(budget), inputs, unit)
        return uncertainty.value

    @cached_property
    def named_analytes(self) -> set[str]:
        """The keys of the analytes that the method lists, or that an approved budget names."""
        in_budgets = {key for entry in self.approved for key in entry.reach.curves if key != ALL}
        return in_budgets.union(self._limits.listed)

    def range_ends(self, analyte: str) -> list[Decimal]:
        """Return the levels, in the method's unit, at which one approved budget may give way to another."""
        candidates = self._for(analyte)
        if len(candidates) == 1:
            return []
        ends = {end for entry in candidates for end in (entry.reach.low, entry.reach.high)}
        return sorted(end for end in ends if end is not None)

    def stood_in_for(self, budget: Budget, analyte: str, level: Decimal, retired: Iterable[Revision]) -> Budget | None:
        """Return the retired budget that would have served this analyte and level in place of `budget`.

        A budget that was approved after that retirement was meant to take over, and stands in for none.
        """
        rank = self._entry_of(budget).reach.rank
        for entry in map(_retired, retired):
            is_closer = entry.reach.rank > rank and entry.reach.curve_for(name_key(analyte))
            was_retired_later = budget.reviewed_at is not None and entry.budget.updated_at > budget.reviewed_at
            if is_closer and was_retired_later and entry.reach.includes(level):
                return entry.budget
        return None

    def _entry_of(self, budget: Budget) -> _Approved:
        return next(entry for entry in self.approved if entry.budget.pk == budget.pk)

    def _for(self, analyte: str) -> list[_Approved]:
        """Highest rank first."""
        if analyte not in self._candidates:
            self._limits.require_measured(analyte)
            found = [entry for entry in self.approved if entry.reach.curve_for(name_key(analyte))]
            if not found:
                raise NoUncertainty("method", f"There is no approved uncertainty for {self._subject(analyte)}.")
            self._candidates[analyte] = sorted(found, key=lambda entry: -entry.reach.rank)
        return self._candidates[analyte]

    def _level(self, value: Decimal, unit: str) -> Decimal:
        """The result in the method's unit."""
        try:
            factor = factor_between(unit, self.method.unit)
        except UnitError as error:
            raise Refusal("unit", f"The unit does not fit the method {quoted(self.method.code)}. {error}") from None
        return _scaled(value, factor)

    def _require_in_range(self, analyte: str, level: Decimal) -> None:
        low, high, *_ = self._limits.of(analyte)
        if not is_between(low, level, high):
            fact = f"{self._shown(level)} is outside the working range of {self._subject(analyte)}"
            raise Refusal("value", f"{fact}, {self._span(low, high)}.")

    def _beyond(self, candidates: list[_Approved], level: Decimal) -> Refusal:
        spans = " and ".join(dict.fromkeys(self._span(entry.reach.low, entry.reach.high) for entry in candidates))
        return Refusal("value", f"{self._shown(level)} is outside the range of the approved uncertainty, {spans}.")

    def _subject(self, analyte: str) -> str:
        method = f"the method {quoted(self.method.code)}"
        return f"{quoted(analyte)} by {method}" if analyte else method

    def _shown(self, level: Decimal) -> str:
        return f"{plain(float(level), 15)} {self.method.unit}".rstrip()

    def _span(self, low: Decimal | None, high: Decimal | None) -> str:
        return span_in_words(low, high, self.method.unit)


def _scaled(value: Decimal, factor: Fraction) -> Decimal:
    return value if factor == 1 else value * factor.numerator / factor.denominator


def _from_curve(budget: Budget, curve: Curve, value: float, unit: str) -> Uncertainty:
    try:
        u = curve.u_at(value, 1 if curve.is_relative else float(factor_between(curve.unit, unit)))
    except UnitError as error:
        raise Refusal("unit", f"The unit does not fit {quoted(budget.title)}. {error}") from None
    return Uncertainty(budget, value, float(denoised(curve.k * u)), u, curve.k, curve.dof, unit, curve.is_relative)


def _from_model(entry: _Approved, inputs: Mapping[str, Any], unit: str) -> tuple[Uncertainty, list[str]]:
    """With the doubts about it that its reviewer did not see."""
    document = with_inputs(entry.snapshot["document"], inputs)
    try:
        found = APPROACHES[Kind.MODEL].calculation(document)
    except Refusal as refusal:
        raise Refusal("inputs", f"The model has no result for these inputs. {refusal.faults[0].message}") from None
    try:
        factor = float(factor_between(found.unit, unit))
    except UnitError as error:
        raise Refusal("unit", f"The unit does not fit {quoted(entry.budget.title)}. {error}") from None
    value, expanded = (float(denoised(figure * factor)) for figure in (found.value, found.U))
    reviewed = {warning["code"] for warning in entry.snapshot["result"]["warnings"]}
    doubts = [warning.message for warning in found.warnings if warning.code in DOUBTS - reviewed]
    return Uncertainty(entry.budget, value, expanded, found.u * factor, found.k, found.dof, unit, False), doubts
