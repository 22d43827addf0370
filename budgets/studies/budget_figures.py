"""What each kind of study has to give a budget: a standard uncertainty, and some a value too."""

import math
from collections.abc import Callable
from statistics import fmean
from typing import Any, Literal, NamedTuple

from budgets.calc.studies.bias import BiasInput, BiasResult
from budgets.calc.studies.duplicates import DuplicatesResult
from budgets.calc.studies.pool import PoolInput, PoolResult
from budgets.calc.studies.precision import PrecisionResult
from budgets.calc.studies.sampling import SamplingResult
from labunc.calc.samples import welch_dof

Part = Literal["all", "within", "between"]


class Offer(NamedTuple):
    """`u` is in the study's unit, unless `unit` names another."""

    name: str
    u: float | None
    u_percent: float | None = None
    dof: float | None = None
    unit: str | None = None
    relative_dof: float | None = None  # where it differs from `dof`
    averages: bool = False  # it falls with the number of determinations
    systematic: bool = False  # one and the same error wherever it is used
    prefers_unit: bool = False


class Value(NamedTuple):
    name: str
    value: float
    u: float
    dof: float | None
    unit: str | None = None


def _relative(u: float, level: float | None) -> float | None:
    return 100 * u / abs(level) if level else None


def _scatter(name: str, sd: float, mean: float | None, dof: float, n: int) -> Offer:
    u = sd / math.sqrt(n)
    return Offer(name, u, _relative(u, mean), dof, averages=True)


class _Nested(NamedTuple):
    """A one-way analysis of variance. Today's n determinations are in one group, so only `within` averages out."""

    between: float
    within: float
    size: float
    dof_between: int
    dof_within: int

    def u_and_dof(self, n: int, part: Part) -> tuple[float, float]:
        share = 0 if part == "between" else 1 / n
        if part == "within" or not self.between:
            return self.within * math.sqrt(share), self.dof_within
        # Satterthwaite, with the variance as a sum of the two mean squares; that of `within` may be subtracted.
        ratio = self.within / math.hypot(self.between, self.within)
        outer, inner = 1 - ratio**2 + ratio**2 / self.size, ratio**2 * (share - 1 / self.size)
        dof = (outer + inner) ** 2 / (outer**2 / self.dof_between + inner**2 / self.dof_within)
        return math.hypot(self.between, self.within * math.sqrt(share)), max(dof, 1)

    def offer(self, names: tuple[str, str, str], mean: float, n: int, part: Part) -> Offer:
        u, dof = self.u_and_dof(n, part)
        name = names[("all", "within", "between").index(part)]
        return Offer(name, u, _relative(u, mean), dof, averages=part != "between")


def _precision(found: PrecisionResult, n: int, part: Part) -> Offer:
    sizes = [group.n for group in found.groups]
    size = (sum(sizes) - sum(each**2 for each in sizes) / sum(sizes)) / (len(sizes) - 1)  # ISO 5725-2, n̄
    nested = _Nested(found.between_sd, found.repeatability_sd, size, len(sizes) - 1, found.repeatability_dof)
    return nested.offer(("Precision", "Repeatability", "Variation between groups"), found.mean, n, part)


def _sampling(found: SamplingResult, n: int, part: Part) -> Offer:
    targets = len(found.target_means)
    nested = _Nested(found.sampling_sd, found.analysis_sd, 2, targets, 2 * targets)
    return nested.offer(("Sampling and analysis", "Analysis", "Sampling"), found.mean, n, part)


def _duplicates(found: DuplicatesResult, n: int) -> Offer:
    rsd = None if found.rsd_percent is None else found.rsd_percent / math.sqrt(n)
    return Offer("Precision", found.sd / math.sqrt(n), rsd, found.dof, relative_dof=found.dof - 1, averages=True)


def _pooled(given: PoolInput, found: PoolResult, n: int) -> Offer | None:
    if given.is_ambiguous or not found.homogeneous:
        return None
    offer = _scatter("Pooled precision", found.sd, found.mean, found.dof, n)
    return offer._replace(u=None, u_percent=offer.u) if given.sd_scale == "relative" else offer


def _recovery(given: BiasInput, found: BiasResult) -> Value:
    of_reference = abs(found.mean) * given.u_reference / abs(given.reference)
    dof = welch_dof([(given.sample.summary().sd_mean, found.dof), (of_reference, math.inf)])
    return Value("Recovery", found.recovery, found.u_recovery, dof if dof < 1e9 else None, "")


def value_of(calculation: str, given: Any, found: Any) -> Value | None:
    """`given` is the input without its excluded values."""
    match calculation:
        case "bias":
            return _recovery(given, found)
        case "describe" if not given.log:
            return Value("Mean", found.mean, found.sd_mean, found.dof)
        case "calibration" if found.x0 is not None and found.slope_significant:
            return Value("Calibration line", found.x0, found.u_x0, found.dof)
        case "weighted-mean":
            return Value("Weighted mean", found.mean, found.uncertainty / given.k, None)
        case "compare":
            return Value("Difference of the means", found.difference, found.u_difference, found.dof)
        case "molar-mass":
            return Value("Molar mass", found.value, found.u, None, "g/mol")
    return None


def _of_value(calculation: str, given: Any, found: Any) -> Offer | None:
    if not (value := value_of(calculation, given, found)):
        return None
    if calculation == "bias":
        u, relative = value.u * abs(given.reference), _relative(value.u, value.value)
        return Offer(value.name, u, relative, value.dof, systematic=True)
    is_comparison = calculation == "compare"  # series B stands for the reference method (Eurachem/CITAC CG 4 7.7.5)
    relative = _relative(value.u, found.b.mean if is_comparison else value.value)
    return Offer(value.name, value.u, relative, value.dof, value.unit, systematic=True, prefers_unit=not is_comparison)


NESTED: dict[str, Callable[[Any, int, Part], Offer]] = {"precision": _precision, "sampling": _sampling}


def offer_of(calculation: str, given: Any, found: Any, n: int = 1, part: Part = "all") -> Offer | None:
    """For the mean of n determinations. None where the study gives nothing, or nothing that holds at every level.

    An outlier test gives none, since it leaves values out without a reason.
    """
    if calculation in NESTED:
        return NESTED[calculation](found, n, part)
    match calculation:
        case "describe":
            return None if given.log else _scatter("Repeatability", found.sd, found.mean, found.dof, n)
        case "pool":
            return _pooled(given, found, n)
        case "duplicates":
            return _duplicates(found, n)
        case "glassware-verification":
            return _scatter("Filling or delivery", found.sd, None, found.dof, n)._replace(unit="mL")
        case "ruggedness":
            return Offer("Ruggedness", found.u, _relative(found.u, fmean(given.results)))
        case "inhomogeneity":
            return Offer("Inhomogeneity", found.sd, found.rsd_percent)
        case "top-down":
            return Offer("Precision and bias", None, found.u_percent)
    return _of_value(calculation, given, found)
