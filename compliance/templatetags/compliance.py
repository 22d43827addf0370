from decimal import Decimal

from django import template

from compliance.calc.decision import SITUATIONS
from compliance.calc.limits import chance
from compliance.results.verdicts import caveat_of, tone_of, words_of
from labunc.web.templatetags.figures import NONE, plain, worded

register = template.Library()
register.filter("verdict", words_of)
register.filter("tone", tone_of)
register.filter("caveat", caveat_of)


@register.filter
def probability(fraction: float | None) -> str:
    """Write a probability in percent, never rounded to certainty."""
    return worded(chance(fraction)) if isinstance(fraction, int | float) else NONE


@register.filter
def situation(name: str | None) -> str:
    """Say where a result lies, within U of a limit or not."""
    return next((words for key, words in SITUATIONS.items() if key == name), NONE)


@register.filter
def short(number: Decimal, digits: int) -> str:
    """Write a typed figure as it is, and a computed one to so many digits."""
    return plain(number) if len(number.as_tuple().digits) <= digits else plain(float(number), digits)
