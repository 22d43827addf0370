"""The sequential assay of official medicines control (Rapporti ISTISAN 03/18, approaches 1 to 3)."""

import math
from fractions import Fraction
from typing import Any, Literal, NamedTuple, Self

from pydantic import Field, field_validator, model_validator

from compliance.calc.limits import apart, check_limits, typed
from labunc.calc.decimals import at_most, denoised
from labunc.calc.quantiles import f_quantile, t_one_sided, t_two_sided
from labunc.calc.refusal import Refusal
from labunc.calc.registry import calculation
from labunc.calc.rounding import to_place
from labunc.calc.samples import Summary, exact, summarise
from labunc.calc.schema import Answer, Found, Given, NonNegative, Notice, Positive, Several

Outcome = Literal["pass", "fail", "continue", "investigate-precision", "investigate-result"]

OUTCOMES: dict[Outcome, str] = {
    "pass": "Conforms",
    "fail": "Does not conform",
    "continue": "Go on",
    "investigate-precision": "Stop and investigate the poor repeatability",
    "investigate-result": "Stop and investigate the result",
}
LAST = 6  # determinations at the last stage
# For each approach, the numbers of determinations after which a decision is tried.
STAGES = {1: (3, LAST), 2: (2, 3, 4, 5, LAST), 3: (3, LAST)}
_OUTCOME_LABELS: dict[str, Any] = {"labels": OUTCOMES}
_APPROACHES = {"1": "1: substance, three then six", "2": "2: substance, one at a time", "3": "3: finished product"}


class AssayDossier(Given):
    sd: Positive = Field(title="Repeatability sd", description="From the maker's validation, in percent of content.")
    n: Several = Field(title="Number of determinations behind it")


class SequentialAssayInput(Given):
    approach: Literal[1, 2, 3] = Field(title="Approach", json_schema_extra={"labels": {**_APPROACHES}})
    values: list[NonNegative] = Field(
        max_length=100, title="Determinations, % of content", description="All so far, in the order measured."
    )
    lower: NonNegative = Field(title="Lower limit, %")
    upper: Positive = Field(title="Upper limit, %")
    dossier: AssayDossier | None = Field(None, title="Precision in the dossier", description="For approach 3.")

    @field_validator("approach", mode="before")
    @classmethod
    def _not_a_flag(cls, approach: object) -> object:
        if isinstance(approach, bool):  # True equals 1
            raise ValueError("Must be 1, 2 or 3.")
        return approach

    @model_validator(mode="after")
    def _fits_the_approach(self) -> Self:
        check_limits(self.lower, self.upper)
        if self.approach == 3 and self.dossier is None:
            raise Refusal("dossier", "Approach 3 needs the sd and n of the dossier.")
        if self.approach != 3 and self.dossier is not None:
            raise Refusal("dossier", "Only approach 3 uses the dossier. Leave it out, or choose that approach.")
        if self.approach != 3 and self.upper <= 100:
            raise Refusal("upper", "Approaches 1 and 2 take their RSD limits from an upper limit above 100 %.")
        return self


class AssayFigures(Found):
    mean: float | None = Field(None, title="Mean, %")
    sd: float | None = Field(None, title="Standard deviation")
    rsd_percent: float | None = Field(None, title="RSD, %")
    max_rsd_percent: float | None = Field(None, title="Maximum RSD, %")
    stop_rsd_percent: float | None = Field(None, title="RSD above which to stop, %")
    f: float | None = Field(None, title="F")
    f_critical: float | None = Field(None, title="Critical F")
    interval: list[float] | None = Field(None, title="90 % interval of the mean")


class AssayStage(AssayFigures):
    n: int = Field(title="Determinations")
    precise: bool = Field(title="Precise enough")
    within_limits: bool = Field(title="Mean within the limits")
    outcome: Outcome = Field(title="Outcome", json_schema_extra=_OUTCOME_LABELS)


class SequentialAssayResult(AssayFigures, Answer):
    conclusion: str = Field(title="Conclusion")
    outcome: Outcome = Field(title="Outcome", json_schema_extra=_OUTCOME_LABELS)
    used: int = Field(title="Determinations used")
    next_count: int | None = Field(title="Determinations at the next stage")
    more: int | None = Field(title="Determinations still to run")
    path: list[str] = Field(title="Path taken")
    stages: list[AssayStage] = Field(title="Stages")


class _Step(NamedTuple):
    stage: AssayStage
    reason: str

    def in_words(self) -> str:
        return f"After {self.stage.n} determinations, {self.reason}. {OUTCOMES[self.stage.outcome]}."


def rsd_limits(upper: float, n: int) -> tuple[float, float]:
    """Return the maximum and the stop value of the RSD of n determinations, to two decimals as in tables 1 and 2.

    With A the upper limit less 100 %, but at most 3, and t one-sided at 95 %:

        maximum = 0.6 A × t(5)/t(n − 1) × √(n/6)
        stop    = 0.6 A × √(5/(n − 1))
    """
    a = min(exact(upper) - 100, Fraction(3))
    t_at_last = t_one_sided(0.95, LAST - 1)
    t_at_n = t_one_sided(0.95, n - 1)
    maximum = 0.6 * a * t_at_last / t_at_n * math.sqrt(n / LAST)
    if n == 4 and a == 2:
        maximum = 0.85  # as published; the formula gives 0.84
    stop = 0.6 * a * math.sqrt((LAST - 1) / (n - 1))
    return _to_two_decimals(maximum), _to_two_decimals(stop)


def _to_two_decimals(number: float) -> float:
    return float(to_place(denoised(number), -2))


@calculation("sequential-assay", "Sequential assay")
def sequential_assay(given: SequentialAssayInput) -> SequentialAssayResult:
    """Learn after each determination of a medicine's content whether to stop, go on or investigate.

    Rapporti ISTISAN 03/18. The first decisive stage ends the assay.
    """
    steps, next_count = _run_stages(given)
    used = 0
    outcome: Outcome = "continue"
    figures = {}
    if steps:
        last = steps[-1].stage
        used = last.n
        outcome = last.outcome
        figures = last.model_dump(include=set(AssayFigures.model_fields))

    if next_count is None:
        more = None
        conclusion = f"{OUTCOMES[outcome]}: {steps[-1].reason}."
        warnings = _unused(used, len(given.values))
    else:
        more = next_count - len(given.values)
        conclusion = _ask_for_more(more, next_count)
        warnings = []
    return SequentialAssayResult(
        **figures,
        conclusion=conclusion,
        outcome=outcome,
        used=used,
        next_count=next_count,
        more=more,
        path=[step.in_words() for step in steps],
        stages=[step.stage for step in steps],
        warnings=warnings,
    )


def _run_stages(given: SequentialAssayInput) -> tuple[list[_Step], int | None]:
    """Return the stages that were judged, and the determinations that the next needs; None once it is decided."""
    steps: list[_Step] = []
    for n in STAGES[given.approach]:
        if n > len(given.values):
            return steps, n
        sample = summarise(given.values[:n])
        step = _judge_product(given, sample, given.dossier) if given.dossier else _judge_substance(given, sample)
        steps.append(step)
        if step.stage.outcome != "continue":
            break
    return steps, None


def _judge_substance(given: SequentialAssayInput, sample: Summary) -> _Step:
    """Judge a stage of approach 1 or 2, which hold the RSD against tabulated limits."""
    if sample.rsd_percent is None:
        raise Refusal("values", "The mean is zero, so there is no relative standard deviation.")
    maximum, stop = rsd_limits(given.upper, sample.n)
    precise = _rsd_is_within(sample, maximum)
    stage = _stage(given, sample, precise)
    stage.max_rsd_percent = maximum
    stage.stop_rsd_percent = stop

    rsd = apart(sample.rsd_percent, [maximum, stop], 3)
    precision = f"the RSD of {rsd} % is {_within_or_above(precise)} the maximum of {maximum:.2f} %"
    if not precise and sample.n < LAST:
        if _rsd_is_within(sample, stop):
            precision += f" but within the stop value of {stop:.2f} %"
        else:
            precision += f" and above the stop value of {stop:.2f} %"
            stage.outcome = "investigate-precision"
    return _Step(stage, f"{precision}, and {_mean_in_words(given, stage)}")


def _rsd_is_within(sample: Summary, max_rsd_percent: float) -> bool:
    """Compare exact variances, so that an RSD which equals its limit is within it."""
    max_sd = exact(max_rsd_percent) * sample.exact_mean / 100
    return sample.variance <= max_sd**2


def _judge_product(given: SequentialAssayInput, sample: Summary, dossier: AssayDossier) -> _Step:
    """Judge a stage of approach 3, which holds the variance against the dossier's by a one-sided F test at 95 %."""
    dossier_dof = dossier.n - 1
    f = float(sample.variance / exact(dossier.sd) ** 2)
    critical = f_quantile(0.95, sample.dof, dossier_dof)
    stage = _stage(given, sample, precise=at_most(f, critical))
    stage.f = f
    stage.f_critical = critical
    reason = (
        f"F = {apart(f, [critical], 4)} is {_within_or_above(stage.precise)} its limit of "
        f"{apart(critical, [f], 4)}, and {_mean_in_words(given, stage)}"
    )
    if stage.outcome != "fail":
        return _Step(stage, reason)

    # A product fails only if the whole 90 % interval of its mean, from the dossier's sd, is outside the limits.
    half_width = t_two_sided(0.90, dossier_dof) * dossier.sd / math.sqrt(LAST)
    low = sample.mean - half_width
    high = sample.mean + half_width
    stage.interval = [low, high]
    limits = [given.lower, given.upper]
    reason += f"; its 90 % interval, {apart(low, limits, 5)} to {apart(high, limits, 5)} %, "
    if at_most(low, given.upper) and at_most(given.lower, high):
        stage.outcome = "investigate-result"
        reason += "reaches into them"
    else:
        reason += "lies wholly outside them"
    return _Step(stage, reason)


def _stage(given: SequentialAssayInput, sample: Summary, precise: bool) -> AssayStage:
    """Return a stage with the outcome that all three approaches have in common; each then refines it."""
    within = exact(given.lower) <= sample.exact_mean <= exact(given.upper)
    outcome: Outcome
    if precise and within:
        outcome = "pass"
    elif sample.n < LAST:
        outcome = "continue"
    elif precise:
        outcome = "fail"
    else:
        outcome = "investigate-precision"
    return AssayStage(
        n=sample.n,
        mean=sample.mean,
        sd=sample.sd,
        rsd_percent=sample.rsd_percent,
        precise=precise,
        within_limits=within,
        outcome=outcome,
    )


def _mean_in_words(given: SequentialAssayInput, stage: AssayStage) -> str:
    assert stage.mean is not None
    mean = apart(stage.mean, [given.lower, given.upper], 5)
    where = "within" if stage.within_limits else "outside"
    limits = f"{typed(given.lower)} to {typed(given.upper)}"
    return f"the mean of {mean} % is {where} the limits of {limits} %"


def _within_or_above(within: bool) -> str:
    if within:
        return "within"
    return "above"


def _ask_for_more(more: int, next_count: int) -> str:
    noun = "determination"
    if more > 1:
        noun = "determinations"
    if more == next_count:  # none has been run
        return f"Run {more} {noun}, to make {next_count}."
    return f"Run {more} more {noun}, to make {next_count}."


def _unused(used: int, count: int) -> list[Notice]:
    if count == used:
        return []
    message = f"The assay was decided after {used} determinations; what follows them ({count - used}) is not used."
    return [Notice(code="unused-values", message=message)]
