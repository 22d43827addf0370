"""How a model's inputs are shown, on the page and in the report alike."""

import re
from collections import Counter
from datetime import date
from typing import Any

from labunc.web.templatetags.figures import beside, plain, worded
from labunc.web.templatetags.pages import when

TYPED_DIGITS = 8
_FROM_THE_REGISTER = re.compile(r"(?<= of )(?P<day>\d{4}-\d\d-\d\d)\b|[\d.e-]+ per K, in a room within ± [\d.]+ K")


def input_value(value: float, u: float) -> str:
    """A typed value in full. A computed one has endless digits, and stops at the third of its uncertainty."""
    is_computed = float(f"{value:.{TYPED_DIGITS}g}") != float(f"{value:.14g}")
    return beside(value, u / 10) if is_computed and u else plain(value, TYPED_DIGITS)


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
