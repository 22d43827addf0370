"""Global risks of wrong decisions on the items of a process (JCGM 106, section 9.5)."""

import math
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator
from scipy import special

from compliance.calc.limits import chance, check_limits, range_in_words
from compliance.calc.process import Process
from compliance.calc.roots import crossing
from labunc.calc.quantiles import t_density
from labunc.calc.refusal import Refusal
from labunc.calc.registry import calculation
from labunc.calc.rounding import beside
from labunc.calc.schema import Answer, Found, Given, Notice, Number, Positive, Probability

_NODES, _WEIGHTS = special.roots_legendre(16)
_ERRORS = np.arange(-38.0, 39.0)  # in u; beyond, the normal density is zero in a float
_BANDS = np.linspace(-2, 4, 25)  # in u, for the curve of one risk against the other
_BINS = 80


class RiskInput(Given):
    u: Positive = Field(title="Standard uncertainty of a measurement")
    process: Process = Field(title="True values that the process makes")
    lower: Number | None = Field(None, title="Lower limit")
    upper: Number | None = Field(None, title="Upper limit")
    acceptance: Annotated[list[Number | None], Field(min_length=2, max_length=2)] | None = Field(
        None, title="Acceptance limits", description="Low and high, or one for a single limit. By default, the limits."
    )
    target_false_accept: Probability | None = Field(
        None, title="Or a target for false acceptance", description="As a fraction of all items: 0.001 is 0.1 %."
    )

    @model_validator(mode="before")
    @classmethod
    def _open_side(cls, given: Any) -> Any:
        """A form cannot hold the null of an open side."""
        if not (isinstance(given, dict) and isinstance(ends := given.get("acceptance"), list) and len(ends) == 1):
            return given
        if given.get("lower") is None:
            return given | {"acceptance": [None, *ends]}
        return given | {"acceptance": [*ends, None]} if given.get("upper") is None else given

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_limits(self.lower, self.upper)
        if self.acceptance is None:
            return self
        if self.target_false_accept is not None:
            raise Refusal("target_false_accept", "Give either acceptance limits or a target, not both.")
        low, high = self.acceptance
        if low is None and high is None:
            raise Refusal("acceptance", "Give at least one acceptance limit.")
        if low is not None and high is not None and low >= high:
            raise Refusal("acceptance", "The low acceptance limit must be below the high one.")
        return self


class RiskAtBand(Found):
    guard_band: float = Field(title="Guard band")
    false_accept: float = Field(title="False acceptance")
    false_reject: float = Field(title="False rejection")


class RiskDensity(Found):
    value: float = Field(title="True value")
    density: float = Field(title="Density of the process")
    accepted: float = Field(title="Probability of acceptance")


class RiskResult(Answer):
    conclusion: str = Field(title="Conclusion")
    false_accept: float = Field(title="False acceptance (consumer's risk)")
    false_reject: float = Field(title="False rejection (producer's risk)")
    acceptance: list[float | None] = Field(title="Acceptance limits")
    guard_band: float | None = Field(title="Guard band that meets the target")
    nonconforming: float = Field(title="Share of items that do not conform")
    accepted: float = Field(title="Share of items accepted")
    trade_off: list[RiskAtBand] = Field(title="Risks with other guard bands")
    curve: list[RiskDensity] = Field(title="The process and its acceptance")


class _Span(NamedTuple):
    low: float
    high: float

    def moved_in(self, band: float) -> "_Span":
        return _Span(self.low + band, self.high - band)


class _Risks(NamedTuple):
    false_accept: float
    false_reject: float
    accepted: float


class _Inspection:
    def __init__(self, given: RiskInput) -> None:
        self.u, self.process = given.u, given.process
        self.limits = self.span(given.lower, given.upper)
        self.landmarks = self.process.landmarks()
        below, above = self.process.share(-math.inf, self.limits.low), self.process.share(self.limits.high, math.inf)
        self.nonconforming = float(below + above)

    def span(self, low: float | None, high: float | None) -> _Span:
        return _Span(self.process.position(low, -math.inf), self.process.position(high, math.inf))

    def risks(self, acceptance: _Span) -> _Risks:
        """Integrate over the measurement error; for each error, the process's own distribution gives the share.

        That integrand is bounded even where the density is not. Gauss-Legendre panels end at its kinks and follow
        the scales of both the error and the process, so that neither is missed when it is far the narrower.
        """
        (lower, upper), share = self.limits, self.process.share
        if acceptance.low >= acceptance.high:
            return _Risks(0, float(share(lower, upper)), 0)
        ends = [end for end in acceptance if math.isfinite(end)]
        marks = (np.subtract.outer(ends, [lower, upper, *self.landmarks]) / self.u).ravel()
        edges = np.union1d(_ERRORS, marks[np.abs(marks) < _ERRORS[-1]])
        half = np.diff(edges)[:, None] / 2
        errors = edges[:-1, None] + half * (1 + _NODES)
        weights = half * _WEIGHTS * t_density(errors)
        # With this error, the true values from low to high are accepted.
        low, high = acceptance.low - self.u * errors, acceptance.high - self.u * errors
        shares = (
            share(low, np.minimum(high, lower)) + share(np.maximum(low, upper), high),
            share(lower, np.minimum(low, upper)) + share(np.maximum(high, lower), upper),
            share(low, high),
        )
        return _Risks(*(min(float(np.sum(weights * each)), 1.0) for each in shares))

    def guard_band(self, target: float) -> float:
        if target >= self.nonconforming:
            raise Refusal(
                "target_false_accept",
                f"Of this process's items, {chance(self.nonconforming)} do not conform, so the target is met even if "
                "all are accepted. Leave it out to see the risks at the limits.",
            )

        def excess(band: float) -> float:
            return self.risks(self.limits.moved_in(band)).false_accept / target - 1

        band = crossing(excess, 0, math.copysign(self.u, excess(0)))
        if not abs(excess(band)) < 1e-4:
            raise Refusal("target_false_accept", "No guard band that can be calculated meets this target.")
        return band

    def trade_off(self) -> list[RiskAtBand]:
        spans = {float(band): self.limits.moved_in(float(band)) for band in _BANDS * self.u}
        risks = {band: self.risks(span) for band, span in spans.items() if span.low < span.high}
        return [
            RiskAtBand(guard_band=band, false_accept=r.false_accept, false_reject=r.false_reject)
            for band, r in risks.items()
        ]

    def curve(self, acceptance: _Span) -> list[RiskDensity]:
        """The mean density of each bin, which stays finite at a gamma's pole."""
        process = self.process
        centre = process.mean - process.origin
        start = centre - 4 * process.sd
        if process.distribution == "gamma":
            start = max(start, -process.origin)
        edges = np.linspace(start, centre + 4 * process.sd, _BINS + 1)
        middles = (edges[:-1] + edges[1:]) / 2
        densities = process.share(edges[:-1], edges[1:]) / np.diff(edges)
        accepted = special.ndtr((acceptance.high - middles) / self.u) - special.ndtr(
            (acceptance.low - middles) / self.u
        )
        return [
            RiskDensity(value=process.origin + x, density=density, accepted=share)
            for x, density, share in zip(middles, densities, accepted, strict=True)
        ]


@calculation("risk", "Risk of wrong decisions")
def risk(given: RiskInput) -> RiskResult:
    """Find how many of a process's items are wrongly accepted and wrongly rejected, or the guard band for a target.

    JCGM 106, section 9.5. Both risks are joint probabilities: shares of all the items measured.
    """
    inspection = _Inspection(given)
    acceptance = given.acceptance or [given.lower, given.upper]
    span, band, warnings = inspection.span(*acceptance), None, []
    if given.target_false_accept is not None:
        band = inspection.guard_band(given.target_false_accept)
        span = inspection.limits.moved_in(band)
        acceptance = [given.process.origin + end if math.isfinite(end) else None for end in span]
        if band < 0:
            message = (
                "The limits themselves meet the target, so the acceptance limits that just meet it lie outside them."
            )
            warnings.append(Notice(code="relaxed-acceptance", message=message))
    risks = inspection.risks(span)
    low, high = (None if end is None else beside(end, given.u, 3) for end in acceptance)
    return RiskResult(
        conclusion=f"Accepting results of {range_in_words(low, high)}, {chance(risks.false_accept)} of all items are "
        f"accepted though they do not conform, and {chance(risks.false_reject)} are rejected though they do.",
        false_accept=risks.false_accept,
        false_reject=risks.false_reject,
        acceptance=acceptance,
        guard_band=band,
        nonconforming=inspection.nonconforming,
        accepted=risks.accepted,
        trade_off=inspection.trade_off(),
        curve=inspection.curve(span),
        warnings=warnings,
    )
