"""A study as a PDF."""

from collections.abc import Iterator
from itertools import groupby

from django.utils.translation import gettext as _

from budgets.studies.display import Datum, data_of, settings_of, shown
from budgets.studies.models import Study
from labunc.calc import answer_tables
from labunc.reports import Block, Column, Facts, Heading, Notice, Paragraph, Picture, Report, Row, Strong, Table
from labunc.web.templatetags.pages import when

MOST_ROWS = 2000


def study_report(study: Study) -> Report:
    answer = shown(study)
    facts = [
        (_("Method"), str(study.method)),
        (_("Analyte"), study.analyte),
        (_("Unit of the data"), study.unit),
        (_("Calculation"), study.definition.title),
        (_("Last changed"), when(study.updated_at)),
        (_("Calculated with"), f"labunc {study.software_version}"),
    ]
    blocks: list[Block] = [
        Facts(facts),
        Heading(_("Conclusion")),
        *(Paragraph(Strong(text)) for text in answer.headlines),
        *(Notice(warning.message) for warning in answer.warnings),
        *(Picture(plot.svg, str(plot.description), 0.85) for plot in answer.plots),
        Heading(_("Figures")),
        *(block for part in answer.blocks for block in figure_blocks(part)),
        Heading(_("Data")),
        *(block for part in settings_of(study) for block in figure_blocks(part)),
        *_data(data_of(study)),
    ]
    reference = _("Study %(number)s, version %(version)s") % {"number": study.pk, "version": study.version}
    marking = _("Retired") if study.retired else ""
    return Report(study.title, reference, study.updated_at, blocks, _("Validation study"), marking)


def figure_blocks(part: answer_tables.Block) -> Iterator[Block]:
    if part.title:
        yield Heading(part.title, 2)
    headings = part.headings or [(_("Quantity"), False), (_("Value"), True)]
    note = _("Rows not shown: %s.") % part.more_rows if part.more_rows else ""
    yield Table([Column(title, "right" if numeric else "left") for title, numeric in headings], part.rows, note)


def _data(data: list[Datum]) -> Iterator[Block]:
    listed = [datum for index, datum in enumerate(data) if index < MOST_ROWS or datum.reason]
    rows = []
    for series, members in groupby(listed, lambda datum: datum.series):
        rows.append(Row([series], "group"))
        for datum in members:
            status = _("Excluded: %s") % datum.reason if datum.reason else _("Used")
            rows.append(Row([str(datum.number), datum.text, status], "bad" if datum.reason else ""))
    if rows:
        note = _("Used values not listed: %s.") % (len(data) - len(listed)) if len(listed) < len(data) else ""
        yield Table([Column(_("No."), "right"), Column(_("Value"), "right"), Column(_("Status"))], rows, note)
