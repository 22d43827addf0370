"""A decision in words, as ISO/IEC 17025 7.8.6 asks: the result, the specification and the rule applied."""

from decimal import Decimal
from functools import lru_cache

from compliance.calc.decision.criteria import Criteria
from compliance.calc.decision.figures import Limits
from compliance.calc.decision.judgement import Judgement
from compliance.calc.decision.rules import VERDICTS, Rule, Verdict
from compliance.calc.limits import as_written, range_in_words, typed
from labunc.calc.rounding import USUAL_ROUNDING, Rounding, plain, statement, to_place


def rule_in_words(rule: Rule) -> str:
    """The rule with all its additions, as one sentence without its full stop."""
    clauses = [rule.in_words()]
    if rule.min_results:
        clauses.append(f"the mean of at least {rule.min_results} is judged")
    if rule.repeat_within_percent:
        clauses.append(f"a single result within {typed(rule.repeat_within_percent)} % of a limit is repeated")
    if rule.min_ratio:
        clauses.append(f"the tolerance must be at least {typed(rule.min_ratio)} times 2U")
    if rule.max_U_percent_of_limit:
        clauses.append(f"U must be at most {typed(rule.max_U_percent_of_limit)} % of the limit")
    if rule.round_to_decimals is not None:
        clauses.append(f"the result is first rounded to the nearest {Decimal(1).scaleb(-rule.round_to_decimals):f}")
    return f"{rule.title.lower()} ({'; '.join(clauses)})"


def rule_as_sentence(rule: Rule) -> str:
    words = rule_in_words(rule)
    return f"{words[0].upper()}{words[1:]}."


def limits_in_words(limits: Limits, unit: str = "") -> str:
    lower, upper = (None if limit is None else as_written(limit) for limit in (limits.lower, limits.upper))
    return f"{range_in_words(lower, upper, limits.strict)} {unit}".rstrip()


def terms_in_words(limits: Limits, rule: Rule, unit: str = "", rule_name: str = "", source: str = "") -> str:
    """What a result was held to. `source` names the specification; the rule is spelled out after its name."""
    specification = limits_in_words(limits, unit) + (f" ({source})" if source else "")
    named = f"{rule_name}: " if rule_name and rule_name != rule.title else ""
    return f"Specification: {specification}. Decision rule: {named}{rule_in_words(rule)}."


def statement_of(criteria: Criteria, judgement: Judgement, unit: str = "", rule_name: str = "") -> str:
    k = criteria.uncertainty.k if criteria.uncertainty and judgement.U else None
    result = [*_result(criteria, judgement, unit), *treatment(judgement.n, judgement.recovery_percent)]
    if k:
        result.insert(1, coverage(k))
    return stated(judgement.verdict, result, terms_in_words(criteria.limits, criteria.rule, unit, rule_name))


def stated(verdict: Verdict, result: list[str], terms: str) -> str:
    return f"{VERDICTS[verdict]}. Result: {', '.join(result)}. {terms}"


@lru_cache(maxsize=256)
def coverage(k: Decimal) -> str:
    return f"k = {plain(float(k), 3)}"


def treatment(n: int, recovery_percent: Decimal | None) -> list[str]:
    """What was done to the measured values."""
    clauses = [f"the mean of {n}"] if n > 1 else []
    if recovery_percent is not None:
        clauses.append(f"corrected for a recovery of {as_written(recovery_percent)} %")
    return clauses


def as_compared(criteria: Criteria, judgement: Judgement) -> str:
    """A typed or rounded value whole; a long quotient to six digits, or as many more as keep it on its side."""
    value, sign = judgement.value, judgement.qualifier or ""
    if Decimal(f"{value:.15g}") == value:
        return sign + as_written(value)
    fitting = (digits for digits in range(6, 15) if _same_side(criteria, Decimal(f"{value:.{digits}g}"), value))
    return sign + plain(float(value), next(fitting, 15))


def misleads(criteria: Criteria, judgement: Judgement, rounding: Rounding = USUAL_ROUNDING) -> bool:
    """Rounded to the place of its U, a result can seem to lie on the other side of a limit."""
    shown = to_place(judgement.unrounded, rounding.place(float(judgement.U or 0)))
    rounded_by_rule = criteria.rule.round_to_decimals is not None
    return shown != judgement.value and (rounded_by_rule or not _same_side(criteria, shown, judgement.value))


def _result(criteria: Criteria, judgement: Judgement, unit: str) -> list[str]:
    if not (expanded := float(judgement.U or 0)):
        return [f"{as_compared(criteria, judgement)} {unit}".rstrip()]
    judged = [f"judged as {as_compared(criteria, judgement)}"] if misleads(criteria, judgement) else []
    return [statement(float(judgement.unrounded), expanded, unit), *judged]


def _same_side(criteria: Criteria, shown: Decimal, value: Decimal) -> bool:
    within = criteria.limits.moved_in()
    return criteria.verdict_at(shown) == criteria.verdict_at(value) and within.holds(shown) == within.holds(value)
