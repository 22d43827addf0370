"""Global risks of wrong decisions on the items of a process (JCGM 106, section 9.5)."""

import math
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator
from scipy import special

from compliance.calc.limits import chance, check_limits, range_in_words
from compliance.calc.process import Array, Process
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
_RELAXED_ACCEPTANCE = Notice(
    code="relaxed-acceptance",
    message="The limits themselves meet the target, so the acceptance limits that just meet it lie outside them.",
)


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
        """Pair a single acceptance limit with None on the open side, since a form cannot hold that null."""
        if not isinstance(given, dict):
            return given
        ends = given.get("acceptance")
        if not isinstance(ends, list) or len(ends) != 1:
            return given
        if given.get("lower") is None:
            return given | {"acceptance": [None, ends[0]]}
        if given.get("upper") is None:
            return given | {"acceptance": [ends[0], None]}
        return given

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
    """A pair of limits, as positions from the process's origin. An open side is infinite."""

    low: float
    high: float

    def moved_in(self, band: float) -> "_Span":
        return _Span(self.low + band, self.high - band)


class _Risks(NamedTuple):
    false_accept: float
    false_reject: float
    accepted: float


def _integral(weights: Array, shares: Array) -> float:
    """Return the weighted sum of shares, which rounding may not take above 1."""
    total = float(np.sum(weights * shares))
    return min(total, 1.0)


class _Inspection:
    """A process whose items are each measured once, with a normal error of standard deviation u."""

    def __init__(self, given: RiskInput) -> None:
        self.u = given.u
        self.process = given.process
        self.limits = self.span(given.lower, given.upper)
        self.landmarks = self.process.landmarks()
        below = self.process.share(-math.inf, self.limits.low)
        above = self.process.share(self.limits.high, math.inf)
        self.nonconforming = float(below + above)

    def span(self, low: float | None, high: float | None) -> _Span:
        return _Span(
            low=self.process.position(low, -math.inf),
            high=self.process.position(high, math.inf),
        )

    def risks(self, acceptance: _Span) -> _Risks:
        """Return the shares of all items that are wrongly accepted, wrongly rejected, and accepted.

        Each is an integral over the measurement error; for each error, the process's own distribution gives the
        share. That integrand is bounded even where the density is not.
        """
        lower, upper = self.limits
        share = self.process.share
        if acceptance.low >= acceptance.high:
            return _Risks(false_accept=0, false_reject=float(share(lower, upper)), accepted=0)

        errors, weights = self._quadrature(acceptance)
        # With each error, the true values from low to high are accepted.
        low = acceptance.low - self.u * errors
        high = acceptance.high - self.u * errors
        accepted_below_limit = share(low, np.minimum(high, lower))
        accepted_above_limit = share(np.maximum(low, upper), high)
        conforming_but_read_low = share(lower, np.minimum(low, upper))
        conforming_but_read_high = share(np.maximum(high, lower), upper)
        return _Risks(
            false_accept=_integral(weights, accepted_below_limit + accepted_above_limit),
            false_reject=_integral(weights, conforming_but_read_low + conforming_but_read_high),
            accepted=_integral(weights, share(low, high)),
        )

    def _quadrature(self, acceptance: _Span) -> tuple[Array, Array]:
        """Return the errors, in units of u, at which to take the integrand, and the probability that each stands for.

        Gauss-Legendre panels end at the integrand's kinks and follow the scales of both the error and the process,
        so that neither is missed when it is far the narrower.
        """
        finite_ends = [end for end in acceptance if math.isfinite(end)]
        true_values = [*self.limits, *self.landmarks]
        # The errors that carry each of those true values onto an acceptance limit.
        kinks = (np.subtract.outer(finite_ends, true_values) / self.u).ravel()
        possible_kinks = kinks[np.abs(kinks) < _ERRORS[-1]]
        edges = np.union1d(_ERRORS, possible_kinks)
        half_widths = np.diff(edges)[:, None] / 2  # a row for each panel
        errors = edges[:-1, None] + half_widths * (1 + _NODES)
        weights = half_widths * _WEIGHTS * t_density(errors)
        return errors, weights

    def guard_band(self, target: float) -> float:
        """Return the guard band at which false acceptance equals the target; negative if outside the limits."""
        if target >= self.nonconforming:
            raise Refusal(
                "target_false_accept",
                f"Of this process's items, {chance(self.nonconforming)} do not conform, so the target is met even if "
                "all are accepted. Leave it out to see the risks at the limits.",
            )

        def excess(band: float) -> float:
            risks = self.risks(self.limits.moved_in(band))
            return risks.false_accept / target - 1

        first_step = math.copysign(self.u, excess(0))  # inward where the limits themselves accept too much
        band = crossing(excess, 0, first_step)
        if not abs(excess(band)) < 1e-4:
            raise Refusal("target_false_accept", "No guard band that can be calculated meets this target.")
        return band

    def trade_off(self) -> list[RiskAtBand]:
        """Return both risks at each of a range of guard bands that leave something to accept."""
        points = []
        bands = dict.fromkeys(map(float, _BANDS * self.u))  # with a tiny u, some are the same float
        for band in bands:
            acceptance = self.limits.moved_in(band)
            if acceptance.low < acceptance.high:
                risks = self.risks(acceptance)
                point = RiskAtBand(guard_band=band, false_accept=risks.false_accept, false_reject=risks.false_reject)
                points.append(point)
        return points

    def curve(self, acceptance: _Span) -> list[RiskDensity]:
        """Return the process's density and the probability of acceptance, over its mean ± 4 sd.

        The density is the mean of each bin, which stays finite at a gamma's pole.
        """
        process = self.process
        centre = process.mean - process.origin
        start = centre - 4 * process.sd
        end = centre + 4 * process.sd
        if process.distribution == "gamma":
            start = max(start, -process.origin)  # no value is below zero
        edges = np.linspace(start, end, _BINS + 1)
        left_edges = edges[:-1]
        right_edges = edges[1:]
        middles = (left_edges + right_edges) / 2
        densities = process.share(left_edges, right_edges) / np.diff(edges)
        read_below_high = special.ndtr((acceptance.high - middles) / self.u)
        read_below_low = special.ndtr((acceptance.low - middles) / self.u)
        accepted = read_below_high - read_below_low
        return [
            RiskDensity(value=process.origin + middle, density=density, accepted=share)
            for middle, density, share in zip(middles, densities, accepted, strict=True)
        ]


@calculation("risk", "Risk of wrong decisions")
def risk(given: RiskInput) -> RiskResult:
    """Find how many of a process's items are wrongly accepted and wrongly rejected, or the guard band for a target.

    JCGM 106, section 9.5. Both risks are joint probabilities: shares of all the items measured.
    """
    inspection = _Inspection(given)
    band = None
    warnings = []
    if given.target_false_accept is None:
        acceptance = given.acceptance
        if acceptance is None:
            acceptance = [given.lower, given.upper]
        span = inspection.span(*acceptance)
    else:
        band = inspection.guard_band(given.target_false_accept)
        span = inspection.limits.moved_in(band)
        acceptance = [_value_at(end, given.process) for end in span]
        if band < 0:
            warnings.append(_RELAXED_ACCEPTANCE)
    risks = inspection.risks(span)
    return RiskResult(
        conclusion=_conclusion(acceptance, given.u, risks),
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


def _value_at(position: float, process: Process) -> float | None:
    """Return the value that a position stands for; None for an open side."""
    if math.isfinite(position):
        return process.origin + position
    return None


def _conclusion(acceptance: list[float | None], u: float, risks: _Risks) -> str:
    def written(end: float | None) -> str | None:
        if end is None:
            return None
        return beside(end, u, 3)

    low, high = acceptance
    accepted_range = range_in_words(written(low), written(high))
    return (
        f"Accepting results of {accepted_range}, {chance(risks.false_accept)} of all items are "
        f"accepted though they do not conform, and {chance(risks.false_reject)} are rejected though they do."
    )
