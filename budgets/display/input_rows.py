"""How a model's inputs are shown, on the page and in the report alike."""

from collections import Counter
from typing import NamedTuple

from django.utils.translation import gettext as _

from budgets.register import citations
from budgets.stored import Document, StoredInput, StoredModelResult
from labunc.web.templatetags.figures import beside, plain, worded
from labunc.web.templatetags.pages import when

TYPED_DIGITS = 8


def input_value(value: float, u: float) -> str:
    """Return an input's value as text: in full if typed, and to the third digit of its uncertainty if computed."""
    as_if_typed = float(f"{value:.{TYPED_DIGITS}g}")
    without_noise = float(f"{value:.14g}")
    is_computed = as_if_typed != without_noise
    if is_computed and u:
        return beside(value, u / 10)
    return plain(value, TYPED_DIGITS)


def plausible_range(ends: list[float] | None, unit: str) -> str:
    """Return a plausible range in words; empty where there is none."""
    if not ends:
        return ""
    figures = {"low": plain(ends[0]), "high": plain(ends[1]), "unit": unit}
    words = _("%(low)s to %(high)s %(unit)s") % figures
    return words.rstrip()


class RoutineInput(NamedTuple):
    """A row of the table of per-sample inputs and plausible ranges."""

    line: StoredInput  # of the result
    plausible: str
    per_sample: bool


def routine_inputs(document: Document, result: StoredModelResult | None) -> list[RoutineInput]:
    """Return the inputs that are measured for each sample, or have a plausible range."""
    if result is None:
        return []
    inputs = []
    for row, line in zip(document["inputs"], result["inputs"], strict=True):
        plausible = plausible_range(row.get("plausible"), line["unit"])
        if plausible or row.get("per_sample"):
            inputs.append(RoutineInput(line, plausible, bool(row.get("per_sample"))))
    return inputs


def joining_labels(inputs: list[StoredInput]) -> set[str]:
    """Return the shared effects that stand on several components. Any other label has no effect in this budget."""
    uses: Counter[str] = Counter()
    for line in inputs:
        uses.update(part["shared"] for part in line["components"] if part["shared"])
    return {label for label, count in uses.items() if count > 1}


def cited(source: str) -> str:
    """Return a component's source, with the register's dates and numbers in the laboratory's notation."""
    return citations.in_notation(source, show_date=when, show_numbers=worded)
