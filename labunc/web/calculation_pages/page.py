from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cache
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse

from labunc.accounts.roles import Right, require
from labunc.calc.answer_tables import headlines
from labunc.calc.cases import Case, load_cases
from labunc.calc.registry import CALCULATIONS, Calculation
from labunc.calc.schema import Answer
from labunc.web.calculation_pages.attempt import Attempt
from labunc.web.calculation_pages.shown import Plot, Shown, figures
from labunc.web.templatetags.figures import worded


class Example(NamedTuple):
    input: dict[str, Any]
    source: object


@cache
def _cases(package: str) -> dict[str, Case]:
    return {case.id: case for case in load_cases(package)}


def worked_case(package: str, case_id: str) -> Example:
    """An example whose answer the self-check holds to a published one."""
    case = _cases(package)[case_id]
    return Example(case.input, case.source)


@dataclass(frozen=True)
class CalculationPage:
    name: str
    when: object  # one line on when to use it
    example: Example
    _: KW_ONLY
    plots: Callable[[Any, Any], Iterable[Plot]] | None = None
    omit: Collection[str] = ()
    digits: Mapping[str, int | str] = field(default_factory=dict)
    tone: Callable[[Any], str] | None = None  # good, warning or bad; the conclusion says the same in words
    template: str = "web/calculation_pages/page.html"

    @property
    def calculation(self) -> Calculation[Any, Any]:
        return CALCULATIONS[self.name]

    @property
    def title(self) -> str:
        return self.calculation.title

    @property
    def summary(self) -> str:
        """A template would call `calculation`, and so cannot reach this through it."""
        return self.calculation.summary

    def show(self, given: Any, answer: Answer) -> Shown:
        return Shown(
            [worded(text) for text in headlines(answer)],
            [notice.model_copy(update={"message": worded(notice.message)}) for notice in answer.warnings],
            list(self.plots(given, answer)) if self.plots else [],
            figures(answer, self.omit, self.digits),
            self.tone(answer) if self.tone else "",
        )

    def view(self, request: HttpRequest) -> HttpResponse:
        require(request.user, Right.READ)
        return Attempt(request, self).response()
