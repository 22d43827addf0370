"""A saved study as its page and its report show it."""

from dataclasses import replace
from typing import Any, NamedTuple

from budgets.studies.exclusions import entries, series_fields
from budgets.studies.models import Study
from budgets.studies.pages import PAGES, plots_of
from labunc.calc.answer_tables import Block, Outline
from labunc.web.calculation_pages import Shown
from labunc.web.templatetags.figures import plain

TYPED_DIGITS = 15


class Datum(NamedTuple):
    path: str
    series: str
    number: int
    value: Any
    reason: str  # for its exclusion

    @property
    def text(self) -> str:
        values = self.value if isinstance(self.value, list) else [self.value]
        return "; ".join(plain(value, TYPED_DIGITS) for value in values)


def shown(study: Study) -> Shown:
    """The plots have every value, with the excluded ones marked."""

    def plots(given: Any, answer: Any) -> Any:
        return plots_of(study.calculation, given, answer, study.reasons)

    return replace(PAGES[study.calculation], plots=plots).show(study.definition.read(study.input), study.answer)


def data_of(study: Study) -> list[Datum]:
    reasons = study.reasons
    return [Datum(*entry, reasons.get(entry.path, "")) for entry in entries(study.calculation, study.input)]


def settings_of(study: Study) -> list[Block]:
    """The input, but for what `data_of` lists."""
    outline = Outline(lambda _name, number: plain(number, TYPED_DIGITS), {"kind", *series_fields(study.calculation)})
    return [block for block in outline.blocks(study.definition.read(study.input)) if block.rows]
