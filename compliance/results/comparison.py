"""How the other decision rules would have judged a stored result."""

from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import NamedTuple

from compliance.calc.decision import Criteria, Interval, Rule, Verdict, judge
from compliance.calc.decision.wording import rule_as_sentence
from compliance.calc.limits import as_written, range_in_words
from compliance.calc.presets import PRESETS
from compliance.models import Result
from labunc.calc.refusal import Refusal


class OtherRule(NamedTuple):
    """What one or several alike rules make of a result."""

    names: list[str]
    sentence: str
    verdict: Verdict
    accepts: str


def other_rules(result: Result) -> Iterator[OtherRule]:
    """Yield the verdict of each preset that needs no figure of the laboratory's. Those that are alike come once."""
    names: dict[Rule, list[str]] = {}
    for preset in PRESETS.values():
        if not preset.supply or preset.key == "probability":
            names.setdefault(preset.example(), []).append(preset.title)
    for rule, titles in names.items():
        try:
            criteria = Criteria.of(rule, result.criteria.limits, result.criteria.uncertainty)
        except Refusal:  # it needs a U, or a second limit
            continue
        verdict = judge(criteria, result.judged).verdict
        yield OtherRule(titles, rule_as_sentence(rule), verdict, accepted_in_words(criteria.acceptance))


def accepted_in_words(acceptance: Interval | None) -> str:
    """Return the results that pass, such as “at most 0.083”. Empty if none does."""
    if acceptance is None:
        return ""
    low, high = acceptance.ends
    return range_in_words(_inward(low, ROUND_CEILING), _inward(high, ROUND_FLOOR), acceptance.strict)


def _inward(end: Decimal | None, rounding: str) -> str | None:
    """Return an end as text. A long figure is rounded into the zone, so that all that is shown does pass."""
    if end is None:
        return None
    return as_written(end if len(end.as_tuple().digits) <= 10 else Context(6, rounding).normalize(end))
