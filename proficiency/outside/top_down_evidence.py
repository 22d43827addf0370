"""All that bears on a method's top-down budget, for one analyte or for all of them."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from budgets.applying.scope import Reach
from budgets.calc.method.curve import Curve
from budgets.models import Budget
from budgets.register.models import Method
from labunc.calc.refusal import quoted
from labunc.calc.schema import Notice
from labunc.calc.validation import validate
from labunc.records.names import name_key
from labunc.review.models import CURRENT, Status
from proficiency.outside.estimate import PRECISION_FIELDS, Choices, Estimate, estimate
from proficiency.outside.models import Drafting
from proficiency.outside.precision import sources_of
from proficiency.outside.scoring import Checked, Scorer, in_use


class Loop:
    def __init__(self, method: Method, analyte: str = "") -> None:
        self.method = method
        self.results = list(in_use(method, analyte))
        self.analyte = self.results[-1].analyte if analyte and self.results else analyte
        self.sources = sources_of(method, analyte)

    @cached_property
    def budget(self) -> Budget | None:
        """The one drafted this way that still has this scope: its revision under way, else the approved one."""
        drafted = Budget.objects.filter(pk__in=Drafting.objects.values("budget")).values("series")
        revisions = self.method.budgets.filter(series__in=drafted, status__in=CURRENT).order_by("-pk")
        return next((budget for budget in revisions if name_key(budget.analyte) == name_key(self.analyte)), None)

    @cached_property
    def usual(self) -> dict[str, Any]:
        """The choices that it was last drafted with."""
        last = self.budget and Drafting.objects.filter(budget__series=self.budget.series).first()
        return dict(last.choices) if last else {}

    @cached_property
    def checks(self) -> list[Checked]:
        return Scorer().checks(self.results)

    def estimate(self, chosen: dict[str, Any]) -> Estimate:
        """What is not chosen stays as it was the last time."""
        replaced = PRECISION_FIELDS if chosen.keys() & PRECISION_FIELDS else ()
        usual = {name: value for name, value in self.usual.items() if name not in replaced}
        kept = self.budget.document if self.budget else {}
        found = estimate(self.results, validate(Choices, usual | chosen), self.sources, kept)
        found.warnings.extend(self._other_budgets())
        return found

    def _other_budgets(self) -> Iterator[Notice]:
        """Those that would keep this one from being approved, or from being applied."""
        key, own = name_key(self.analyte), self.budget
        low, high = (own.level_low, own.level_high) if own else (None, None)
        reach = Reach({key: Curve(k=2)}, low, high, rank=2 if key else 0)
        outranking = []
        for other in self.method.budgets.filter(status=Status.APPROVED).defer("document", "result"):
            if own and other.series == own.series:
                continue
            if reach.competes_with(theirs := Reach.of(other.frozen)):
                message = _("%s is approved for the same results. QA must retire it before approving this budget.")
                yield Notice(code="rival", message=message % quoted(other.title))
            elif theirs.rank > reach.rank:
                outranking.append(quoted(other.title))
        if outranking:
            message = _("A budget for all analytes applies only to those that have no figure of their own in %s.")
            names = ", ".join(outranking[:3]) + (", …" if len(outranking) > 3 else "")
            yield Notice(code="outranked", message=message % names)
