import math
from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from budgets.calc.equations.mathml import equation_mathml, split_symbol
from budgets.calc.method.curve import Curve
from budgets.calc.monte_carlo.document import MonteCarloResult
from budgets.display.comparison import change_in_percent
from budgets.display.fishbone import bones_of, fishbone
from budgets.display.input_rows import cited, input_value, joining_labels, routine_inputs
from budgets.editor.acknowledgement import shown_warnings, to_acknowledge
from budgets.editor.worksheet import readable_equations
from labunc.calc.schema import LARGEST
from labunc.web.templatetags.figures import percent, statement, worded
from labunc.web.templatetags.pages import plot

register = template.Library()
register.filter(cited)
register.filter(input_value)
register.filter(to_acknowledge)
register.simple_tag(joining_labels)
register.simple_tag(routine_inputs)
register.simple_tag(shown_warnings)


@register.filter
def symbol(name: str) -> SafeString:
    base, index = split_symbol(name)
    return format_html("<var>{}<sub>{}</sub></var>", base, index) if index else format_html("<var>{}</var>", base)


@register.simple_tag
def typeset(document: dict[str, Any]) -> SafeString:
    return mark_safe("".join(map(equation_mathml, readable_equations(document))))


@register.simple_tag
def cause_and_effect(document: dict[str, Any], result: dict[str, Any] | None) -> SafeString:
    equations = readable_equations(document)
    bones = bones_of((result or document).get("inputs") or [])
    return mark_safe(fishbone(equations[-1].symbol, bones) if equations else "")


@register.simple_tag
def histogram(result: dict[str, Any]) -> SafeString:
    from budgets.display import plots

    svg = plots.histogram(MonteCarloResult.model_validate(result))
    return plot(svg, "Histogram of the trials under the first-order curve, with the coverage intervals")


@register.filter
def not_among(warnings: list[dict[str, Any]], shown: list[dict[str, Any]] | None) -> list[dict[str, Any]]:
    """The warnings that the page does not show already."""
    messages = {warning["message"] for warning in shown or ()}
    return [warning for warning in warnings if warning["message"] not in messages]


@register.filter
def summary(result: dict[str, Any]) -> str:
    """A budget of any kind in one line."""
    if "value" in result:
        return statement(result["value"], result["U"], result["unit"])
    return worded(result["statement"])


@register.filter
def change_to(before: dict[str, Any] | None, after: dict[str, Any] | None) -> str:
    change = change_in_percent(before, after)
    if change is None:
        return ""
    if abs(change) < 0.05:
        return _("none to speak of")
    return f"{'+' if change > 0 else ''}{percent(change / 100, 1)}"


@register.filter
def at_levels(curve: dict[str, Any]) -> list[tuple[float, float, float]]:
    """Each level with U and relative U, around the level at which the two parts are equal."""
    found = Curve(**curve)
    power = round(math.log10(found.s0) - math.log10(found.s1))
    levels = [float(f"{step}e{power + decade}") for decade in (-1, 0, 1) for step in (1, 3)]
    expanded = {level: found.k * found.u_at(level) for level in levels if 0 < level <= LARGEST}
    return [(level, U, U / level) for level, U in expanded.items()]


@register.filter
def tenth(number: float | None) -> float:
    """For `beside`, to show one more digit."""
    return (number or 0) / 10
