"""Which results a budget applies to: a method, an analyte or all of them, and a range of levels."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from budgets.calc.method.curve import Curve
from budgets.models import Budget, Kind, Scaling
from labunc.calc.decimals import is_between
from labunc.calc.refusal import Refusal, quoted
from labunc.calc.units import UnitError, factor_between, has_true_zero
from labunc.errors import Conflict
from labunc.records.names import name_key
from labunc.review.models import Status

ALL = ""  # the key of a curve that serves every analyte


def frozen_scope(budget: Budget) -> dict[str, Any] | None:
    """As a snapshot keeps it."""
    if budget.method is None:
        return None
    return {
        "method": budget.method.code,
        "method_title": budget.method.title,
        "unit": budget.method.unit,
        "analyte": budget.analyte,
        "level_low": None if budget.level_low is None else f"{budget.level_low:f}",
        "level_high": None if budget.level_high is None else f"{budget.level_high:f}",
        "scaling": budget.scaling if budget.kind == Kind.MODEL else "",
    }


@dataclass(frozen=True)
class Reach:
    """What a revision says about results. Levels are in the method's unit, and both ends are included."""

    curves: dict[str, Curve]  # by the key of their analyte
    low: Decimal | None
    high: Decimal | None
    # Where several apply, the highest rank serves: one analyte's own budget, then a table, then one for all.
    rank: int

    @classmethod
    def of(cls, snapshot: dict[str, Any]) -> "Reach":
        scope, result = snapshot["scope"], snapshot["result"]
        low, high = (scope[end] and Decimal(scope[end]) for end in ("level_low", "level_high"))
        if snapshot["kind"] == Kind.RECOVERIES:
            return cls(_by_analyte(result), low, high, rank=1)
        curve = _of_model(result, scope["scaling"]) if snapshot["kind"] == Kind.MODEL else Curve(**result["curve"])
        return cls({name_key(scope["analyte"]): curve}, low, high, rank=2 if scope["analyte"] else 0)

    def curve_for(self, key: str) -> Curve | None:
        return self.curves.get(key) or self.curves.get(ALL)

    def includes(self, level: Decimal) -> bool:
        return is_between(self.low, level, self.high)

    def competes_with(self, other: "Reach") -> bool:
        """Ranges that only touch do not."""
        apart = any(
            a.high is not None and b.low is not None and a.high <= b.low for a, b in ((self, other), (other, self))
        )
        return self.rank == other.rank and not apart and not self.curves.keys().isdisjoint(other.curves)


def _of_model(result: dict[str, Any], scaling: str) -> Curve:
    if scaling == Scaling.ABSOLUTE:
        return Curve(s0=result["u"], unit=result["unit"], k=result["k"], dof=result["dof"])
    if result["u_percent"] is None:
        raise Refusal("scaling", "The budget's value is zero, so U cannot be scaled from it. Let U stay the same.")
    return Curve(s1=result["u_percent"] / 100, k=result["k"], dof=result["dof"])


def _by_analyte(result: dict[str, Any]) -> dict[str, Curve]:
    curves = {}
    for line in result["analytes"]:
        if (key := name_key(line["analyte"])) in curves or key == ALL:
            raise Refusal("document.analytes", f"The table has {quoted(line['analyte'])} twice, or no name for it.")
        curves[key] = Curve(s1=line["u_percent"] / 100, k=result["k"])
    return curves


def check_applicable(snapshot: dict[str, Any]) -> None:
    """Refuse, before anyone reviews it, what could not give the method's results an uncertainty."""
    if not snapshot["scope"]:
        return
    if snapshot["scope"]["scaling"] == Scaling.RELATIVE and not has_true_zero(unit := snapshot["scope"]["unit"]):
        raise Refusal("scaling", f"U cannot be in proportion to a result in {quoted(unit)}. Let U stay the same.")
    for curve in Reach.of(snapshot).curves.values():
        if not (curve.s0 or curve.s1):
            raise Refusal("document", "The uncertainty is zero, which cannot be that of a method's results.")
        try:
            if not curve.is_relative:
                factor_between(curve.unit, snapshot["scope"]["unit"])
        except UnitError as error:
            raise Refusal("document.unit", f"The unit does not fit that of the method. {error}") from None


def check_no_rival(budget: Budget) -> None:
    """Two approved budgets never claim the same result. The caller holds the lock on the method."""
    rivals = Budget.objects.filter(method=budget.method, status=Status.APPROVED).exclude(series=budget.series)
    reach = Reach.of(budget.frozen)
    for rival in rivals.defer("document", "result"):
        if reach.competes_with(Reach.of(rival.frozen)):
            fact = f"{quoted(rival.title)} is already approved for the same method, analyte and levels."
            raise Conflict(f"{fact} Retire it first, or give the two different ranges.")
