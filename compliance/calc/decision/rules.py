"""Decision rules. Each is a ladder of nested intervals: a result gets the verdict of the first that holds it."""

from decimal import localcontext
from typing import Annotated, Any, ClassVar, Literal, Self, get_args

from pydantic import ConfigDict, Field, model_validator

from compliance.calc.decision.figures import EXACT, QUOTIENT, Interval, Limits, Uncertainty
from compliance.calc.decision.probability import likely_to_conform
from compliance.calc.limits import typed
from labunc.calc.decimals import as_typed
from labunc.calc.refusal import Refusal
from labunc.calc.schema import MORE, Count, Given, NonNegative, Positive, Probability
from labunc.calc.validation import validate

Verdict = Literal["pass", "conditional-pass", "inconclusive", "conditional-fail", "fail", "repeat"]
Ladder = list[tuple[Verdict, Interval]]

VERDICTS: dict[Verdict, str] = {
    "pass": "Conforms",
    "conditional-pass": "Conditionally conforms",
    "inconclusive": "Inconclusive",
    "conditional-fail": "Conditionally does not conform",
    "fail": "Does not conform",
    "repeat": "Repeat the analysis",
}

VERDICT_LABELS: dict[str, Any] = {"labels": VERDICTS}

Factor = Annotated[NonNegative, Field(title="Guard band, in multiples of U")]
Reproducibility = Annotated[
    Positive, Field(title="Reproducibility limit R", description="Of the method, in the unit of the limit.")
]


class BaseRule(Given):
    """What any rule may add."""

    min_results: Count | None = Field(
        None, title="Fewest results", description="With fewer, the analysis is repeated.", json_schema_extra=MORE
    )
    repeat_within_percent: Positive | None = Field(
        None, title="Repeat a single result within, % of the limit", json_schema_extra=MORE
    )
    min_ratio: Positive | None = Field(
        None, title="Least ratio of tolerance to 2U", description="4 for the 4:1 rule.", json_schema_extra=MORE
    )
    max_U_percent_of_limit: Positive | None = Field(None, title="Largest U, % of the limit", json_schema_extra=MORE)
    round_to_decimals: Annotated[int, Field(strict=True, ge=0, le=20)] | None = Field(
        None, title="Round to decimals", description="Once, half up, before comparing.", json_schema_extra=MORE
    )

    uses_U: ClassVar[bool] = True

    @property
    def needs_uncertainty(self) -> bool:
        """Whether the rule, or a cap that was added to it, cannot be applied without U."""
        return self.uses_U or self.min_ratio is not None or self.max_U_percent_of_limit is not None

    @property
    def title(self) -> str:
        """The name of this kind of rule, as pages show it."""
        return str(self.model_config.get("title"))

    def ladder(self, limits: Limits, uncertainty: Uncertainty) -> Ladder:
        """Return each verdict with its interval, from the pass outward. Beyond the last interval a result fails."""
        raise NotImplementedError

    def in_words(self) -> str:
        """Return what the rule does, as a clause for the statement of conformity."""
        raise NotImplementedError


def _times_U(factor: float) -> str:
    if factor == 1:
        return "U"
    return f"{typed(factor)} U"


class SimpleRule(BaseRule):
    model_config = ConfigDict(title="Simple acceptance")
    kind: Literal["simple"]

    uses_U = False

    def ladder(self, limits: Limits, uncertainty: Uncertainty) -> Ladder:
        """Pass a result within the limits."""
        return [("pass", limits.moved_in())]

    def in_words(self) -> str:
        return "a result within the limits passes, with no guard band"


class GuardedAcceptanceRule(BaseRule):
    model_config = ConfigDict(title="Guarded acceptance")
    kind: Literal["guarded-acceptance"]
    factor: Factor = 1

    def ladder(self, limits: Limits, uncertainty: Uncertainty) -> Ladder:
        """Pass a result that is at least factor × U inside the limits."""
        return [("pass", uncertainty.inside(limits, as_typed(self.factor)))]

    def in_words(self) -> str:
        return f"a result passes only from {_times_U(self.factor)} inside the limits"


class GuardedRejectionRule(BaseRule):
    model_config = ConfigDict(title="Guarded rejection")
    kind: Literal["guarded-rejection"]
    factor: Factor = 1

    def ladder(self, limits: Limits, uncertainty: Uncertainty) -> Ladder:
        """Pass a result that is at most factor × U outside the limits."""
        return [("pass", uncertainty.inside(limits, as_typed(-self.factor)))]

    def in_words(self) -> str:
        return f"a result fails only beyond {_times_U(self.factor)} outside the limits"


class TransitionRule(BaseRule):
    model_config = ConfigDict(title="Transition zone")
    kind: Literal["transition"]
    accept: NonNegative = Field(title="Pass from, in multiples of U inside")
    reject: NonNegative = Field(title="Fail beyond, in multiples of U outside")

    def ladder(self, limits: Limits, uncertainty: Uncertainty) -> Ladder:
        """Pass a result from accept × U inside the limits; up to reject × U outside them, it is inconclusive."""
        return [
            ("pass", uncertainty.inside(limits, as_typed(self.accept))),
            ("inconclusive", uncertainty.inside(limits, as_typed(-self.reject))),
        ]

    def in_words(self) -> str:
        inside = "within"
        outside = "outside"
        if self.accept:
            inside = f"from {_times_U(self.accept)} inside"
        if self.reject:
            outside = f"beyond {_times_U(self.reject)} outside"
        return f"a result passes {inside} the limits, fails {outside} them and is inconclusive between"


class NonBinaryRule(BaseRule):
    model_config = ConfigDict(title="Four outcomes")
    kind: Literal["non-binary"]
    factor: Factor = 1

    def ladder(self, limits: Limits, uncertainty: Uncertainty) -> Ladder:
        """Give the four outcomes of ILAC-G8: within factor × U of a limit, a pass or a failure is conditional."""
        return [
            ("pass", uncertainty.inside(limits, as_typed(self.factor))),
            ("conditional-pass", limits.moved_in()),
            ("conditional-fail", uncertainty.inside(limits, as_typed(-self.factor))),
        ]

    def in_words(self) -> str:
        return f"a pass or a failure within {_times_U(self.factor)} of a limit is conditional"


class ProbabilityRule(BaseRule):
    model_config = ConfigDict(title="Probability of conformance")
    kind: Literal["probability"]
    minimum: Probability = Field(title="Least probability of conformance", description="As a fraction: 0.95 is 95 %.")

    def ladder(self, limits: Limits, uncertainty: Uncertainty) -> Ladder:
        """Pass a result whose probability of conformance reaches the minimum."""
        try:
            return [("pass", likely_to_conform(limits, uncertainty, self.minimum))]
        except ArithmeticError:
            raise Refusal(uncertainty.path, "Too large or too small beside the limits to calculate with.") from None

    def in_words(self) -> str:
        return f"a result passes at a probability of {typed(100 * as_typed(self.minimum))} % or more"


class ReproducibilityRule(BaseRule):
    model_config = ConfigDict(title="Reproducibility margin")
    kind: Literal["reproducibility"]
    R: Reproducibility

    uses_U = False

    def ladder(self, limits: Limits, uncertainty: Uncertainty) -> Ladder:
        """Pass a result that is at most 0.59 R outside the limits."""
        band = EXACT.multiply(as_typed(-0.59), as_typed(self.R))
        return [("pass", limits.moved_in(band))]

    def in_words(self) -> str:
        return f"a result fails only beyond 0.59 R outside the limits, with R = {typed(self.R)}"


class CriticalDifferenceRule(BaseRule):
    model_config = ConfigDict(title="Critical difference")
    kind: Literal["critical-difference"]
    R: Reproducibility
    r: NonNegative = Field(title="Repeatability limit r", description="Of the method, in the unit of the limit.")
    n: Count = Field(title="Results in the mean")

    uses_U = False

    @model_validator(mode="after")
    def _r_within_R(self) -> Self:
        if self.r > self.R:
            raise Refusal("r", "The repeatability limit r cannot exceed the reproducibility limit R.")
        return self

    def ladder(self, limits: Limits, uncertainty: Uncertainty) -> Ladder:
        """Pass a mean that is at most the critical difference outside the limits.

        Regulation (EC) 213/2001 gives it as (0.84/√2) √(R² − r²(n − 1)/n). It is taken under one root here, so that
        a tie stays one: √(0.84² (R²n − r²(n − 1))/(2n)).
        """
        R = as_typed(self.R)
        r = as_typed(self.r)
        n = self.n
        with localcontext(QUOTIENT):
            spread = R**2 * n - r**2 * (n - 1)
            square = as_typed(0.84) ** 2 * spread / (2 * n)
            critical_difference = square.sqrt()
            return [("pass", limits.moved_in(-critical_difference))]

    def in_words(self) -> str:
        figures = f"R = {typed(self.R)}, r = {typed(self.r)} and n = {self.n}"
        return f"a mean fails only beyond the critical difference outside the limits, with {figures}"


Rule = Annotated[
    SimpleRule
    | GuardedAcceptanceRule
    | GuardedRejectionRule
    | TransitionRule
    | NonBinaryRule
    | ProbabilityRule
    | ReproducibilityRule
    | CriticalDifferenceRule,
    Field(discriminator="kind"),
]


def _rules_by_kind() -> dict[str, type[BaseRule]]:
    """Return each member of `Rule` under the value of its `kind` field."""
    union, _discriminator = get_args(Rule)
    rules = {}
    for model in get_args(union):
        (kind,) = get_args(model.model_fields["kind"].annotation)
        rules[kind] = model
    return rules


KINDS = _rules_by_kind()


class _StoredRule(Given):
    rule: Rule


def read_rule(data: object) -> Rule:
    """Return the rule that plain data describes, such as `{"kind": "simple"}`. Its faults are under `rule`."""
    return validate(_StoredRule, {"rule": data}).rule
