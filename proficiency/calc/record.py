"""The laboratory's own record in outside schemes: its scores, their signals, and a check of its uncertainty."""

import math
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Literal, NamedTuple, Self

from pydantic import Field, model_validator

from labunc.calc.decimals import at_most
from labunc.calc.quantiles import chi2_quantile
from labunc.calc.refusal import Refusal
from labunc.calc.rounding import significant
from labunc.calc.samples import exact, root_mean_square
from labunc.calc.schema import LARGEST, Count, Found, Given, NonNegative, Number, Positive
from proficiency.calc.ratings import COVERAGE, RATING_LABELS, Rating, rate, score, u_consensus

RUN_LENGTH = 6
SignalKind = Literal["action", "two-warnings", "run"]


class OwnEntry(Given):
    result: Number = Field(title="Our result")
    assigned: Number = Field(title="Assigned value")
    sigma: Positive | None = Field(None, title="Sigma", description="The robust standard deviation unless given.")
    sigma_percent: Positive | None = Field(None, title="or in % of the assigned value")
    robust_sd: NonNegative | None = Field(None, title="Participants' robust standard deviation")
    robust_sd_percent: NonNegative | None = Field(None, title="or in % of the assigned value")
    participants: Count | None = Field(None, title="Number of participants")
    u_assigned: NonNegative | None = Field(None, title="Standard uncertainty of the assigned value")
    U: Positive | None = Field(None, title="Our expanded uncertainty")
    k: Positive = Field(COVERAGE, title="Its coverage factor")

    @model_validator(mode="after")
    def _has_each_spread_once(self) -> Self:
        for name in ("sigma", "robust_sd"):
            if getattr(self, f"{name}_percent") is None:
                continue
            if getattr(self, name) is not None:
                raise Refusal(f"{name}_percent", "Give this either in the unit or in percent, not both.")
            if not self.assigned:
                raise Refusal(f"{name}_percent", "The assigned value is zero, so give this in the unit.")
        return self

    @property
    def sd_in_unit(self) -> float | None:
        return self._in_unit(self.robust_sd, self.robust_sd_percent)

    @property
    def sigma_in_unit(self) -> float | None:
        return self._in_unit(self.sigma, self.sigma_percent) or self.sd_in_unit or None

    def _in_unit(self, absolute: float | None, percent: float | None) -> float | None:
        return absolute if percent is None else float(exact(percent) * abs(exact(self.assigned)) / 100)


class OwnScores(Found):
    d: float = Field(title="Deviation")
    d_percent: float | None = Field(title="Deviation, %")
    sigma: float | None = Field(title="Sigma")
    u_assigned: float | None = Field(title="Standard uncertainty of the assigned value")
    z: float | None = Field(title="z")
    zeta: float | None = Field(title="ζ")
    rating: Rating = Field(title="Rating", json_schema_extra=RATING_LABELS)

    @property
    def leading(self) -> float | None:
        """The score that is rated: z, or ζ in a scheme that has no sigma."""
        return self.zeta if self.z is None else self.z


class Signal(NamedTuple):
    kind: SignalKind
    entries: list[int]  # indexes into the series as given, in order of date; the last one raised the signal
    message: str


class UncertaintyCheck(Found):
    n: int = Field(title="Results compared")
    outside: int = Field(title="Results further out than the uncertainties allow")
    rms_zeta: float = Field(title="Root mean square of ζ")
    critical: float = Field(title="Its critical value")
    too_small: bool = Field(title="The uncertainty is too small")
    conclusion: str = Field(title="Conclusion")


def score_entry(entry: OwnEntry) -> OwnScores:
    """z needs sigma or the robust sd; ζ needs our U and the uncertainty of the assigned value."""
    d, u_assigned = _deviation(entry), _u_assigned(entry)
    sigma = entry.sigma_in_unit
    z = score(d, sigma or 0)
    zeta = None if entry.U is None or u_assigned is None else score(d, entry.U / entry.k, u_assigned)
    d_percent = 100 * d / entry.assigned if entry.assigned else None
    _require_in_range(z, zeta, d_percent)
    rating = rate(zeta if z is None else z)
    return OwnScores(d=d, d_percent=d_percent, sigma=sigma, u_assigned=u_assigned, z=z, zeta=zeta, rating=rating)


def _deviation(entry: OwnEntry) -> float:
    return float(exact(entry.result) - exact(entry.assigned))


def _u_assigned(entry: OwnEntry) -> float | None:
    if entry.u_assigned is None and entry.sd_in_unit is not None and entry.participants:
        return u_consensus(entry.sd_in_unit, entry.participants)
    return entry.u_assigned


def _require_in_range(*scores: float | None) -> None:
    if any(abs(value or 0) > LARGEST for value in scores):
        raise Refusal("result", "The result is too far from the assigned value to be scored.")


def find_signals(series: Sequence[tuple[date, float | None]]) -> list[Signal]:
    """For the dated scores of one method and analyte. Those of one day stay in the order given.

    A later entry never changes an earlier signal, so a signal that was signed off stays so.
    """
    dated = sorted((day, index, z) for index, (day, z) in enumerate(series) if z is not None)
    scores = [(index, z) for _, index, z in dated]
    places = {index: place for place, (index, _) in enumerate(scores)}
    return sorted([*_beyond_limits(scores), *_runs(scores)], key=lambda signal: places[signal.entries[-1]])


def _beyond_limits(scores: list[tuple[int, float]]) -> Iterator[Signal]:
    previous: tuple[int, float] | None = None  # the entry before, if it too was beyond the warning limit
    for index, z in scores:
        rating = rate(z)
        if rating == "unsatisfactory":
            yield Signal("action", [index], f"The score, {_written(z)}, is at or beyond ± 3.")
        elif rating == "questionable" and previous is not None:
            both = f"{_written(previous[1])} and {_written(z)}"
            yield Signal("two-warnings", [previous[0], index], f"Two scores in a row, {both}, are beyond ± 2.")
        previous = None if rating == "satisfactory" else (index, z)


def _written(z: float) -> str:
    return significant(z, 3).replace("-", "−")


def _runs(scores: list[tuple[int, float]]) -> Iterator[Signal]:
    """A run that goes on signals again after each further six. A score of zero ends it."""
    run: list[int] = []
    above = False
    for index, z in scores:
        if not z or (z > 0) != above:
            run, above = [], z > 0
        if z:
            run.append(index)
        if len(run) == RUN_LENGTH:
            side = "above" if above else "below"
            yield Signal("run", run, f"{RUN_LENGTH} results in a row are {side} the assigned value.")
            run = []


def check_uncertainty(entries: Sequence[OwnEntry]) -> UncertaintyCheck | None:
    """Whether the entries' U explains the deviations seen: Σζ² against χ², one-sided at 95 %.

    Take each U at the assigned value, so that a wild result cannot widen its own allowance. An unknown
    uncertainty of the assigned value counts as zero. None where no entry has a U.
    """
    scored = [(score(_deviation(e), e.U / e.k, _u_assigned(e) or 0), e.k) for e in entries if e.U]
    zetas = [(min(abs(zeta), LARGEST), k) for zeta, k in scored if zeta is not None]
    if not zetas:
        return None
    n, rms = len(zetas), root_mean_square([zeta for zeta, _ in zetas])
    critical, outside = math.sqrt(chi2_quantile(0.95, n) / n), sum(not at_most(zeta, k) for zeta, k in zetas)
    conclusion = (
        f"The deviations are {significant(rms, 3)} times the size that it predicts, and chance explains up to "
        f"{significant(critical, 3)}. Results outside it: {outside} of {n}."
    )
    return UncertaintyCheck(
        n=n, outside=outside, rms_zeta=rms, critical=critical, too_small=rms > critical, conclusion=conclusion
    )
