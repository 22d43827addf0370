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
    names: list[str]
    sentence: str
    verdict: Verdict
    accepts: str


def other_rules(result: Result) -> Iterator[OtherRule]:
    """Each preset that needs no figure of the laboratory's, and a probability of 95 %; those that are alike, once."""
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
    if acceptance is None:
        return ""
    low, high = acceptance.ends
    return range_in_words(_inward(low, ROUND_CEILING), _inward(high, ROUND_FLOOR), acceptance.strict)


def _inward(end: Decimal | None, rounding: str) -> str | None:
    """A long figure is rounded into the zone, so that every result within what is shown does pass."""
    if end is None:
        return None
    return as_written(end if len(end.as_tuple().digits) <= 10 else Context(6, rounding).normalize(end))
