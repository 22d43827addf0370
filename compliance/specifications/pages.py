"""A page for each compliance calculation, for figures that need not be kept."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from django.utils.translation import gettext_lazy as _

from compliance.results.verdicts import tone_of
from labunc.web.calculation_pages import CalculationPage, Example, Plot, worked_case


def _plots(name: str) -> Callable[[Any, Any], list[Plot]]:
    """Looked up when a page is drawn, so that matplotlib stays off the start-up path."""
    return lambda given, answer: list(
        getattr(import_module("compliance.specifications.plots.checks"), name)(given, answer)
    )


def _case(name: str) -> Example:
    return worked_case("compliance.calc", name)


DECISION = CalculationPage(
    "decision",
    _("To try a decision rule on one result, without storing it."),
    _case("mycotoxin-6"),
    plots=_plots("decision"),
    omit=("qualifier",),
    digits={"value": 6, "acceptance": 6, "low": 6, "high": 6},
    tone=lambda answer: tone_of(answer.verdict),
)
RISK = CalculationPage(
    "risk",
    _("To see how often a process's items are judged wrongly, or to choose the guard band for a target."),
    _case("resistors"),
    plots=_plots("risk"),
    omit=("curve", "trade_off"),
    digits={"acceptance": 7},
)
RELEASE_LIMITS = CalculationPage(
    "release-limits",
    _("To set in-house limits, so that a released batch is found within its specification when tested again."),
    _case("release-tablets"),
    plots=_plots("release_limits"),
    digits={"limits": 5},
)
SYSTEM_SUITABILITY = CalculationPage(
    "system-suitability",
    _("To check that replicate injections repeat well enough for an assay."),
    Example({"values": [10512, 10478, 10561, 10495, 10530, 10449], "upper": 102}, _("constructed peak areas")),
    plots=_plots("system_suitability"),
    digits={"mean": 6},
    tone=lambda answer: tone_of(answer.verdict or ""),
)
AGREEMENT = CalculationPage(
    "agreement",
    _("To settle a dispute between two laboratories, or to check replicates against each other."),
    _case("paracetamol-in-two-laboratories"),
    plots=_plots("agreement"),
    digits={"mean": 6},
    tone=lambda answer: "good" if answer.agree else "bad",
)
FITNESS = CalculationPage(
    "fitness",
    _("To check whether a method is precise enough for the official control of a contaminant in food."),
    _case("maximum-uncertainty"),
    plots=_plots("fitness"),
    omit=("curve",),
    tone=lambda answer: "good" if answer.fit else "bad",
)
PAGES = (DECISION, RISK, RELEASE_LIMITS, SYSTEM_SUITABILITY, AGREEMENT, FITNESS)
