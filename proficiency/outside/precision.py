"""Where a method's precision within the laboratory can be taken from."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from django.utils.translation import gettext as _

from budgets.models import Budget, Kind
from budgets.register.models import Method
from budgets.stored import method_result
from budgets.studies.models import Study
from labunc.records.names import name_key
from labunc.review.models import CURRENT, Status

# The studies that can show long-term scatter, the likeliest first. Duplicates show repeatability only.
STUDIES = ("precision", "bias", "describe", "pool")


class Source(NamedTuple):
    key: str  # the same for every revision of a budget
    name: str
    rsd_percent: float


def sources_of(method: Method, analyte: str) -> list[Source]:
    """The most fitting first. No analyte stands for all of them."""
    key = name_key(analyte)
    return [source for source in (*_tables(method, key), *_studies(method, key)) if source.rsd_percent]


def _tables(method: Method, key: str) -> Iterator[Source]:
    """Of each table of recoveries the approved revision, or else the one under way."""
    tables = method.budgets.filter(kind=Kind.RECOVERIES, status__in=CURRENT).defer("document", "snapshot")
    by_series: dict[object, Budget] = {}
    for budget in sorted(tables, key=lambda budget: budget.status != Status.APPROVED):
        by_series.setdefault(budget.series, budget)
    for series, budget in by_series.items():
        if not budget.result:
            continue
        every_line = method_result(budget.result)["analytes"]
        if lines := [line for line in every_line if not key or name_key(line["analyte"]) == key]:
            weighted = (line["u_precision_percent"] * math.sqrt(line["n"] - 1) for line in lines)
            pooled = math.hypot(*weighted) / math.sqrt(sum(line["n"] - 1 for line in lines))
            name = _("Budget: %s") % budget + (_(", pooled over its analytes") if len(lines) > 1 else "")
            yield Source(f"budget-{series}", name, pooled)


def _studies(method: Method, key: str) -> Iterator[Source]:
    """Those of the analyte, or of all. One analyte's study does not speak for the others."""
    studies = method.studies.filter(retired=False, calculation__in=STUDIES)
    analytes = set(method.outside_results.filter(retired=False).values_list("analyte_key", flat=True))
    fitting = {"", key, *(analytes if not key and len(analytes) == 1 else ())}
    for study in sorted(studies, key=lambda study: (not study.analyte, STUDIES.index(study.calculation))):
        if name_key(study.analyte) in fitting:
            yield Source(f"study-{study.pk}", _("Study: %s") % study, _rsd_percent(study) or 0)


def _rsd_percent(study: Study) -> float | None:
    if study.calculation == "bias":  # which offers a budget the uncertainty of the mean, not the scatter
        rsd: float | None = study.kept.sample.summary().rsd_percent
        return rsd
    offer = study.offer()
    return offer.u_percent if offer else None
