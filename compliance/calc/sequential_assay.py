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
LAST = 6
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


def rsd_limits(upper: float, n: int) -> tuple[float, float]:
    """The maximum and the stop value of the RSD, to two decimals as in tables 1 and 2."""
    a = min(exact(upper) - 100, Fraction(3))
    maximum = 0.6 * a * t_one_sided(0.95, LAST - 1) / t_one_sided(0.95, n - 1) * math.sqrt(n / LAST)
    if n == 4 and a == 2:
        maximum = 0.85  # as published; the formula gives 0.84
    stop = 0.6 * a * math.sqrt((LAST - 1) / (n - 1))
    return float(to_place(denoised(maximum), -2)), float(to_place(denoised(stop), -2))


@calculation("sequential-assay", "Sequential assay")
def sequential_assay(given: SequentialAssayInput) -> SequentialAssayResult:
    """Learn after each determination of a medicine's content whether to stop, go on or investigate.

    Rapporti ISTISAN 03/18. The first decisive stage ends the assay.
    """
    steps: list[_Step] = []
    next_count = None
    for n in STAGES[given.approach]:
        if n > len(given.values):
            next_count = n
            break
        sample = summarise(given.values[:n])
        steps.append(_product(given, sample, given.dossier) if given.dossier else _substance(given, sample))
        if steps[-1].stage.outcome != "continue":
            break
    last = steps[-1].stage if steps else None
    used, outcome = (last.n, last.outcome) if last else (0, "continue")
    more = next_count and next_count - len(given.values)
    if more:
        conclusion = (
            f"Run {more} {'more ' if given.values else ''}determination{'s' if more > 1 else ''}, to make {next_count}."
        )
    else:
        conclusion = f"{OUTCOMES[outcome]}: {steps[-1].reason}."
    return SequentialAssayResult(
        **(last.model_dump(include=set(AssayFigures.model_fields)) if last else {}),
        conclusion=conclusion,
        outcome=outcome,
        used=used,
        next_count=next_count,
        more=more,
        path=[f"After {stage.n} determinations, {reason}. {OUTCOMES[stage.outcome]}." for stage, reason in steps],
        stages=[step.stage for step in steps],
        warnings=[] if more else _unused(used, len(given.values)),
    )


def _substance(given: SequentialAssayInput, sample: Summary) -> _Step:
    if sample.rsd_percent is None:
        raise Refusal("values", "The mean is zero, so there is no relative standard deviation.")
    maximum, stop = rsd_limits(given.upper, sample.n)
    precise, worth_going_on = (
        sample.variance <= (exact(rsd) * sample.exact_mean / 100) ** 2 for rsd in (maximum, stop)
    )
    stage = _stage(given, sample, precise)
    stage.max_rsd_percent, stage.stop_rsd_percent = maximum, stop
    rsd = apart(sample.rsd_percent, [maximum, stop], 3)
    precision = f"the RSD of {rsd} % is {'within' if precise else 'above'} the maximum of {maximum:.2f} %"
    if not precise and sample.n < LAST:
        precision += f" {'but within' if worth_going_on else 'and above'} the stop value of {stop:.2f} %"
        if not worth_going_on:
            stage.outcome = "investigate-precision"
    return _Step(stage, f"{precision}, and {_mean_in_words(given, stage)}")


def _product(given: SequentialAssayInput, sample: Summary, dossier: AssayDossier) -> _Step:
    f = float(sample.variance / exact(dossier.sd) ** 2)
    critical = f_quantile(0.95, sample.dof, dossier.n - 1)
    stage = _stage(given, sample, precise=at_most(f, critical))
    stage.f, stage.f_critical = f, critical
    reason = (
        f"F = {apart(f, [critical], 4)} is {'within' if stage.precise else 'above'} its limit of "
        f"{apart(critical, [f], 4)}, and {_mean_in_words(given, stage)}"
    )
    if stage.outcome == "fail":
        half_width = t_two_sided(0.90, dossier.n - 1) * dossier.sd / math.sqrt(LAST)
        stage.interval = low, high = [sample.mean - half_width, sample.mean + half_width]
        reaches = at_most(low, given.upper) and at_most(given.lower, high)
        if reaches:
            stage.outcome = "investigate-result"
        ends = " to ".join(apart(end, [given.lower, given.upper], 5) for end in (low, high))
        reason += f"; its 90 % interval, {ends} %, {'reaches into them' if reaches else 'lies wholly outside them'}"
    return _Step(stage, reason)


def _stage(given: SequentialAssayInput, sample: Summary, precise: bool) -> AssayStage:
    """The outcome that all three approaches have in common; each then refines it."""
    within = exact(given.lower) <= sample.exact_mean <= exact(given.upper)
    outcome: Outcome = "continue"
    if precise and within:
        outcome = "pass"
    elif sample.n == LAST:
        outcome = "fail" if precise else "investigate-precision"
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
    mean = apart(stage.mean or 0, [given.lower, given.upper], 5)
    where = "within" if stage.within_limits else "outside"
    return f"the mean of {mean} % is {where} the limits of {typed(given.lower)} to {typed(given.upper)} %"


def _unused(used: int, count: int) -> list[Notice]:
    if count == used:
        return []
    message = f"The assay was decided after {used} determinations; what follows them ({count - used}) is not used."
    return [Notice(code="unused-values", message=message)]
