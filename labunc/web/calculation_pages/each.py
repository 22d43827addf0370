"""One calculation for each group of a table, such as each analyte of an instrument's export."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from labunc.calc.answer_tables import headlines
from labunc.calc.refusal import Refusal
from labunc.calc.registry import Calculation
from labunc.tables import Reading
from labunc.tables.inputs import Filled, Layout
from labunc.tables.parts import Part, parts_of, splitting_question
from labunc.web.templatetags.figures import worded


class GroupAnswer(NamedTuple):
    """What one group of a table comes to."""

    part: Part
    headlines: list[str]
    warnings: list[str]
    faults: list[str]  # in place of an answer


def read_if_quick(calculation: Calculation[Any, Any], data: Mapping[str, Any]) -> Any:
    """Return the validated input. Refuse one that would take longer than a page can wait."""
    given = calculation.read(data)
    if calculation.is_long(given):
        raise Refusal("", _("This takes too long for a page. Use the API or the command line."))
    return given


def answers_for_each(
    calculation: Calculation[Any, Any], layout: Layout, reading: Reading, data: Mapping[str, Any]
) -> list[GroupAnswer]:
    """Return each group's conclusion, with the form's other fields. None unless "one for each" was chosen."""
    if splitting_question(reading) is None:
        return []
    try:
        parts = parts_of(reading, layout.columns)
    except Refusal as refusal:
        reading.fault(str(refusal))
        return []
    answers = []
    for part in parts:
        try:
            answers.append(_answer(calculation, layout, part, data))
        except Refusal as refusal:
            faults = [str(fault) for fault in refusal.faults]
            answers.append(GroupAnswer(part, headlines=[], warnings=[], faults=faults))
    return answers


def _answer(calculation: Calculation[Any, Any], layout: Layout, part: Part, data: Mapping[str, Any]) -> GroupAnswer:
    filled = Filled(layout, part.reading, data)
    part.reading.clean()
    try:
        given = read_if_quick(calculation, filled.data)
        answer = calculation.run(given)
    except Refusal as refusal:
        raise Refusal.of(map(filled.located, refusal.faults)) from None
    warnings = [worded(warning.message) for warning in answer.warnings]
    conclusion = [worded(text) for text in headlines(answer)]
    return GroupAnswer(part, conclusion, warnings, faults=[])
