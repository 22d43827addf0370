"""A saved study as its page and its report show it."""

from typing import Any, NamedTuple

from budgets.studies.exclusions import entries, series_fields
from budgets.studies.models import Study
from labunc.calc.answer_tables import Block, Outline
from labunc.web.calculation_pages.shown import Shown, present
from labunc.web.templatetags.figures import plain

TYPED_DIGITS = 15


class Datum(NamedTuple):
    """A row in a study's table of data."""

    path: str
    series: str
    number: int
    value: Any
    reason: str  # for its exclusion

    @property
    def text(self) -> str:
        """The value, or the row's values, as typed."""
        values = self.value if isinstance(self.value, list) else [self.value]
        return "; ".join(plain(value, TYPED_DIGITS) for value in values)


def shown(study: Study) -> Shown:
    """Return a study's answer in words, plots and figures. The plots have every value, with excluded ones marked."""
    whole_input = study.definition.read(study.input)
    answer = study.answer
    plots = study.page.draw(whole_input, answer, study.reasons)
    return present(study.page, answer, plots)


def data_of(study: Study) -> list[Datum]:
    """Return every value that can be excluded, with the reason if it is."""
    reasons = study.reasons
    return [Datum(*entry, reasons.get(entry.path, "")) for entry in entries(study.calculation, study.input)]


def settings_of(study: Study) -> list[Block]:
    """Return the input as tables, but for what `data_of` lists."""
    omitted = {"kind", *series_fields(study.calculation)}
    outline = Outline(lambda _name, number: plain(number, TYPED_DIGITS), omitted)
    whole_input = study.definition.read(study.input)
    return [block for block in outline.blocks(whole_input) if block.rows]
