"""How a model's inputs are shown, on the page and in the report alike."""

import re
from collections import Counter
from datetime import date
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from labunc.web.templatetags.figures import beside, plain, worded
from labunc.web.templatetags.pages import when

TYPED_DIGITS = 8
_FROM_THE_REGISTER = re.compile(r"(?<= of )(?P<day>\d{4}-\d\d-\d\d)\b|[\d.e-]+ per K, in a room within ± [\d.]+ K")


def input_value(value: float, u: float) -> str:
    """A typed value in full. A computed one has endless digits, and stops at the third of its uncertainty."""
    is_computed = float(f"{value:.{TYPED_DIGITS}g}") != float(f"{value:.14g}")
    return beside(value, u / 10) if is_computed and u else plain(value, TYPED_DIGITS)


def plausible_range(ends: list[float] | None, unit: str) -> str:
    """Return a plausible range in words; empty where there is none."""
    if not ends:
        return ""
    words = _("%(low)s to %(high)s %(unit)s") % {"low": plain(ends[0]), "high": plain(ends[1]), "unit": unit}
    return words.rstrip()


class RoutineInput(NamedTuple):
    line: dict[str, Any]  # of the result
    plausible: str
    per_sample: bool


def routine_inputs(document: dict[str, Any], result: dict[str, Any] | None) -> list[RoutineInput]:
    """Return the inputs that are measured for each sample, or have a plausible range."""
    if result is None:
        return []
    inputs = []
    for row, line in zip(document["inputs"], result["inputs"], strict=True):
        plausible = plausible_range(row.get("plausible"), line["unit"])
        if plausible or row.get("per_sample"):
            inputs.append(RoutineInput(line, plausible, bool(row.get("per_sample"))))
    return inputs


def joining_labels(inputs: list[dict[str, Any]]) -> set[str]:
    """The shared effects that stand on several components. Any other label has no effect in this budget."""
    uses = Counter(part["shared"] for line in inputs for part in line["components"] if part["shared"])
    return {label for label, count in uses.items() if count > 1}


def cited(source: str) -> str:
    """A source is stored in one notation. What the register wrote in it is shown in the laboratory's."""
    return _FROM_THE_REGISTER.sub(_as_preferred, source)


def _as_preferred(found: re.Match[str]) -> str:
    try:
        return when(date.fromisoformat(found["day"])) if found["day"] else worded(found[0])
    except ValueError:  # typed by an analyst, and no date
        return found[0]
