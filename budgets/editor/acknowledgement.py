"""Warnings that a budget's number itself may be wrong, and whether its analyst has acknowledged them."""

from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from budgets.models import Budget
from labunc.review.models import Status

# Each of these is what a slip in typing looks like. The other warnings are about the quality of the evidence.
CODES = ("bare-number", "double-conversion", "unused-input", "percent-of-zero", "not-the-certified-value")


class ShownWarning(NamedTuple):
    message: str
    acknowledgement: str  # in words; empty where none is needed
    mends: list[dict[str, str]]


def to_acknowledge(result: dict[str, Any] | None) -> list[dict[str, Any]]:
    """Return the warnings of a result that say that its number may be wrong."""
    if result is None:
        return []
    return [warning for warning in result["warnings"] if warning["code"] in CODES]


def shown_warnings(budget: Budget, result: dict[str, Any] | None) -> list[ShownWarning]:
    """Return all the warnings of a result for a page or a report, with those about the number first."""
    if result is None:
        return []
    warnings = sorted(result["warnings"], key=lambda warning: warning["code"] not in CODES)
    return [
        ShownWarning(warning["message"], _in_words(budget, warning), warning.get("mends", [])) for warning in warnings
    ]


def _in_words(budget: Budget, warning: dict[str, Any]) -> str:
    if any(warning["message"] == acknowledged["message"] for acknowledged in budget.acknowledged_warnings):
        return _("Acknowledged by %(name)s on submitting.") % {"name": budget.submitted_by}
    if warning["code"] in CODES and budget.status == Status.SUBMITTED:
        return _("Not acknowledged on submitting.")
    return ""
