"""The registered `decision`: reads the input model into decimals, and writes the judgement out."""

import math
from decimal import Decimal
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from compliance.calc.decision.criteria import Criteria
from compliance.calc.decision.figures import Interval, Limits, Qualifier, Reading, Uncertainty
from compliance.calc.decision.judgement import SITUATIONS, Judgement, Situation, judge
from compliance.calc.decision.rules import VERDICT_LABELS, VERDICTS, Rule, Verdict
from compliance.calc.decision.wording import statement_of
from compliance.calc.decision.zones import Zone, risk_at_limit, zones
from compliance.calc.limits import as_decimal, chance
from labunc.calc.decimals import as_typed
from labunc.calc.refusal import Refusal
from labunc.calc.registry import calculation
from labunc.calc.schema import Answer, Flag, Given, Label, NonNegative, Number, Positive

MAX_VALUES = 1000
SITUATION_LABELS: dict[str, Any] = {"labels": SITUATIONS}


def _readable(entry: object) -> object:
    """One message for a bad entry, in place of one for each member of the union."""
    if isinstance(entry, bool) or not isinstance(entry, int | float | str):
        raise ValueError("Must be a number, or text such as <0.01 or >200.")
    Reading.of([entry], path="")
    return entry


Entry = Annotated[float | str, BeforeValidator(_readable)]


class DecisionInput(Given):
    value: Entry | None = Field(None, title="Result", description="A number, or a bound such as <0.01 or >200.")
    values: list[Entry] | None = Field(
        None, min_length=1, max_length=MAX_VALUES, title="Or replicate results", description="Their mean is judged."
    )
    unit: Label = Field("", title="Unit", description="Of the result, U and the limits alike; for the statement.")
    U: NonNegative | None = Field(None, title="Expanded uncertainty U", description="Of the corrected result.")
    U_percent: NonNegative | None = Field(None, title="Or U, % of the result")
    k: Positive = Field(2, title="Coverage factor k")
    dof: Annotated[Number, Field(ge=1)] | None = Field(
        None, title="Degrees of freedom", description="Leave empty for a normal distribution."
    )
    lower: Number | None = Field(None, title="Lower limit")
    upper: Number | None = Field(None, title="Upper limit")
    strict: Flag = Field(False, title="A result exactly on a limit is outside it")
    recovery_percent: Positive | None = Field(None, title="Recovery, %", description="The result is divided by it.")
    rule: Rule = Field(title="Decision rule")

    @model_validator(mode="after")
    def _one_of_each(self) -> Self:
        if (self.value is None) == (self.values is None):
            raise Refusal("value", "Give either one value or a list of values.")
        if self.U is not None and self.U_percent is not None:
            raise Refusal("U_percent", "Give U either in the result's unit or in percent, not both.")
        return self

    def reading(self) -> Reading:
        return Reading.of(self.values or [], "values") if self.value is None else Reading.of([self.value])

    def criteria(self) -> Criteria:
        size = _decimal(self.U_percent if self.U is None else self.U)
        uncertainty = None if size is None else Uncertainty(size, self.U is None, as_typed(self.k), self.dof)
        return Criteria.of(self.rule, Limits(_decimal(self.lower), _decimal(self.upper), self.strict), uncertainty)


class DecisionResult(Answer):
    conclusion: str = Field(title="Conclusion")
    verdict: Verdict = Field(title="Verdict", json_schema_extra=VERDICT_LABELS)
    value: float | None = Field(title="Value judged")
    unrounded: float | None = Field(title="Value before rounding")
    qualifier: Qualifier | None = Field(title="Below or above a bound")
    bound: float | None = Field(title="Bound, corrected for recovery")
    U: float | None = Field(title="Expanded uncertainty U")
    acceptance: list[float | None] | None = Field(title="Acceptance limits")
    conformance_probability: float | None = Field(title="Probability of conformance")
    situation: Situation | None = Field(title="Situation", json_schema_extra=SITUATION_LABELS)
    false_accept_at_limit: float | None = Field(title="Risk that the last result to pass does not conform")
    false_reject_at_limit: float | None = Field(title="Risk that the first result to fail conforms")
    zones: list[Zone] = Field(title="Zones")
    statement: str = Field(title="Statement of conformity")


@calculation("decision", "Conformity decision")
def decision(given: DecisionInput) -> DecisionResult:
    """Judge a result against its limits under a decision rule that allows for the uncertainty.

    ILAC-G8:09/2019; JCGM 106; ISO 14253-1; ASME B89.7.3.1; Eurachem/CITAC CG 4, 9.6.
    """
    criteria = given.criteria()
    found = judge(criteria, given.reading(), _decimal(given.recovery_percent))
    acceptance = criteria.acceptance
    shown = _shown_ends(acceptance) if acceptance else None
    value = float(found.value)
    if acceptance and shown and found.value in acceptance.ends:  # a tie is shown as one
        value = shown[acceptance.ends.index(found.value)] or 0.0
    risk = risk_at_limit(criteria)
    return DecisionResult(
        conclusion=_conclusion(found),
        verdict=found.verdict,
        value=None if found.qualifier else value,
        unrounded=None if found.qualifier or given.rule.round_to_decimals is None else float(found.unrounded),
        qualifier=found.qualifier,
        bound=value if found.qualifier else None,
        U=None if found.U is None else float(found.U),
        acceptance=shown,
        conformance_probability=found.conformance_probability,
        situation=found.situation,
        false_accept_at_limit=risk.false_accept,
        false_reject_at_limit=risk.false_reject,
        zones=zones(criteria, single=found.n == 1),
        statement=statement_of(criteria, found, given.unit),
        warnings=found.warnings,
    )


def _decimal(number: float | None) -> Decimal | None:
    return None if number is None else as_decimal(number)


def _shown_ends(acceptance: Interval) -> list[float | None]:
    """The floats that, typed back as results, get the verdict they promise. The nearest float may not."""
    low, high = acceptance.ends
    inward = -1 if acceptance.strict else 1
    return [None if low is None else _toward(low, inward), None if high is None else _toward(high, -inward)]


def _toward(end: Decimal, direction: int) -> float:
    nearest = float(end)
    overshot = as_typed(nearest) < end if direction > 0 else as_typed(nearest) > end
    return (math.nextafter(nearest, direction * math.inf) if overshot else nearest) + 0.0


def _conclusion(found: Judgement) -> str:
    sentences = [VERDICTS[found.verdict]]
    if found.situation:
        where = SITUATIONS[found.situation]
        sentences.append(f"The result is {where[0].lower()}{where[1:]}")
    elif found.verdict == "inconclusive":
        sentences.append("The values that this result allows would not all pass, nor all fail")
    if found.conformance_probability is not None:
        sentences.append(f"The probability of conformance is {chance(found.conformance_probability)}")
    return ". ".join(sentences) + "."
