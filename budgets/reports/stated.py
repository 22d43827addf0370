"""A component's figure as the analyst had it, and what turns it into a standard uncertainty."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from budgets.calc.budget.components import (
    BaseComponent,
    Expanded,
    Repeatability,
    Resolution,
    Standard,
    Temperature,
    Trapezoidal,
)
from budgets.calc.budget.document import Input
from labunc.web.templatetags.figures import plain

_FIGURE_FIELDS = ("u", "U", "half_width", "step", "sd")


class Stated(NamedTuple):
    """u = figure / divisor × √times, and × `of_value` × |value| where the figure is relative."""

    figure: float
    divisor: float = 1.0
    times: int = 1
    of_value: float | None = None


def typed_components(given: Input, effects: int) -> list[BaseComponent | None]:
    """One for each of the input's effects. Those from readings, a line or a formula come first, and have none."""
    return [*[None] * (effects - len(given.components)), *given.components]


def stated(component: BaseComponent) -> Stated:
    name = next((name for name in _FIGURE_FIELDS if hasattr(component, name)), None)
    if name is None:
        return Stated(0.0)
    figure, unity = getattr(component, name), {name: 1.0}
    of_value = 0.01 if component.percent else None
    if isinstance(component, Temperature):
        unity["expansion"], of_value = 1.0, component.expansion
    return Stated(figure, 1 / component.model_copy(update=unity).once(1.0), component.times, of_value)


def in_words(component: BaseComponent) -> str:
    if component.kind == "covered":
        return ""
    figure = plain(stated(component).figure, 6) + ("\u00a0%" if component.percent else "")
    match component:
        case Standard():
            words = f"u = {figure}"
        case Expanded(k=None):
            words = f"U = {figure}, p = {plain(100 * (component.probability or 0))}\u00a0%"
        case Expanded():
            words = f"U = {figure}, k = {plain(component.k, 4)}"
        case Repeatability():
            words = f"s = {figure}, n = {component.n}"
        case Resolution():
            words = _("step %(figure)s") % {"figure": figure}
        case Temperature():
            words = f"± {figure} K × {plain(component.expansion)}/K"
        case Trapezoidal():
            words = f"± {figure}, β = {plain(component.beta)}"
        case _:
            words = f"± {figure}"
    words = words.replace(" = ", "\u00a0=\u00a0")
    return _("%(what)s, %(n)s times") % {"what": words, "n": component.times} if component.times > 1 else words
