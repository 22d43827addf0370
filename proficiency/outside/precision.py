"""The saved budgets and studies that give a method's within-laboratory precision."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from django.utils.translation import gettext as _

from budgets.models import Budget, Kind
from budgets.register.models import Method
from budgets.stored import StoredAnalyte, method_result
from budgets.studies.models import Study
from labunc.records.names import name_key
from labunc.review.models import CURRENT, Status

# The studies that can show long-term scatter, the likeliest first. Duplicates show repeatability only.
STUDIES = ("precision", "bias", "describe", "pool")


class Source(NamedTuple):
    """A budget or a study, with the relative standard deviation that it gives."""

    key: str  # the same for every revision of a budget
    name: str
    rsd_percent: float


def sources_of(method: Method, analyte: str) -> list[Source]:
    """Return the sources of precision, the most fitting first. An empty `analyte` stands for all of them."""
    key = name_key(analyte)
    sources = [*_recovery_budgets(method, key), *_studies(method, key)]
    return [source for source in sources if source.rsd_percent]


def _recovery_budgets(method: Method, key: str) -> Iterator[Source]:
    """Yield each budget of QC recoveries: its approved revision, or else the one under way."""
    revisions = method.budgets.filter(kind=Kind.RECOVERIES, status__in=CURRENT).defer("document", "snapshot")
    approved_first = sorted(revisions, key=lambda budget: budget.status != Status.APPROVED)
    by_series: dict[object, Budget] = {}
    for budget in approved_first:
        by_series.setdefault(budget.series, budget)

    for series, budget in by_series.items():
        if not budget.result:
            continue
        lines = method_result(budget.result)["analytes"]
        if key:
            lines = [line for line in lines if name_key(line["analyte"]) == key]
        if not lines:
            continue
        name = _("Budget: %s") % budget
        if len(lines) > 1:
            name += _(", pooled over its analytes")
        yield Source(f"budget-{series}", name, _pooled_rsd_percent(lines))


def _pooled_rsd_percent(lines: list[StoredAnalyte]) -> float:
    """Return √(Σ (n − 1) RSD² / Σ (n − 1))."""
    weighted = []
    total_dof = 0
    for line in lines:
        dof = line["n"] - 1
        weighted.append(line["u_precision_percent"] * math.sqrt(dof))
        total_dof += dof
    return math.hypot(*weighted) / math.sqrt(total_dof)


def _studies(method: Method, key: str) -> Iterator[Source]:
    """Yield the studies of this analyte, and then those that name no analyte."""
    studies = method.studies.filter(retired=False, calculation__in=STUDIES)
    results = method.outside_results.filter(retired=False)
    analytes = set(results.values_list("analyte_key", flat=True))
    fitting = {"", key}
    # One analyte's study speaks for all only where the outside results have no other analyte.
    if not key and len(analytes) == 1:
        fitting |= analytes

    for study in sorted(studies, key=_preference):
        if name_key(study.analyte) in fitting:
            rsd_percent = _rsd_percent(study) or 0
            yield Source(f"study-{study.pk}", _("Study: %s") % study, rsd_percent)


def _preference(study: Study) -> tuple[bool, int]:
    return not study.analyte, STUDIES.index(study.calculation)


def _rsd_percent(study: Study) -> float | None:
    if study.calculation == "bias":  # which offers a budget the uncertainty of the mean, not the scatter
        rsd: float | None = study.kept.sample.summary().rsd_percent
        return rsd
    offer = study.offer()
    if offer:
        return offer.u_percent
    return None
