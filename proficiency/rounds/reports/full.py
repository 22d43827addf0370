"""The full report. Participants appear by their codes only."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from labunc.calc.registry import Progress
from labunc.reports import Answer, Block, Facts, Heading, Notice, PageBreak, Paragraph
from labunc.reports.records import as_pdf, reviewed_report
from labunc.web.templatetags.figures import worded
from proficiency.models import Round
from proficiency.rounds.display import across, measurand, words
from proficiency.rounds.plots.catalogue import measurand_plots, round_plots
from proficiency.rounds.reports.common import heading_facts, picture
from proficiency.rounds.scored_results import Sheet, participants_of

MOST_LISTED = 10_000  # results; that is already some 250 pages of tables


def full_report(round: Round, sheets: list[Sheet], progress: Progress) -> bytes:
    """Return the PDF of a whole round."""
    blocks = list(_overview(round, sheets))
    lists_all = sum(len(sheet.lines) for sheet in sheets) <= MOST_LISTED
    for done, sheet in enumerate(sheets):
        progress(0.9 * done / len(sheets))
        if len(sheets) > 1:
            blocks.append(PageBreak())
        blocks += _statistics(sheet)
        blocks += _results(sheet, lists_all)
    progress(0.9)
    return as_pdf(reviewed_report(round, _("Proficiency test"), round.title, blocks))


def _overview(round: Round, sheets: list[Sheet]) -> Iterator[Block]:
    participants = participants_of(round)
    items = [f"{item} ({item.description})" if item.description else item.name for item in round.items.all()]
    yield Answer(across.round_verdict(sheets), label=_("Results"))
    yield heading_facts(round, (_("Participants"), str(len(participants))), (_("Test items"), "; ".join(items)))
    if round.notes:
        yield Paragraph(round.notes)
    if len(sheets) > 1:
        yield Heading(_("Measurands"))
        yield across.measurands_table(sheets)
        yield Heading(_("Across the measurands"))
        yield from map(picture, round_plots(round, sheets, participants))
        yield across.standings_table(participants)


def _statistics(sheet: Sheet) -> Iterator[Block]:
    yield Heading(str(sheet.measurand))
    summary = sheet.summary
    if summary:
        yield Paragraph(worded(summary.conclusion))
        for warning in summary.warnings:
            yield Notice(worded(warning.message))
    else:
        yield Notice(f"{_('Not evaluated.')} {worded(sheet.outcome.error)}", "bad")
    yield Facts([*words.scoring_facts(sheet.scoring), *measurand.summary_facts(sheet)])
    yield from filter(None, (measurand.levels_table(summary), measurand.estimators_table(sheet)))
    if precision := measurand.precision_facts(sheet):
        yield Heading(_("Precision, from the replicates"), 2)
        yield Facts(precision)
    if check := sheet.outcome.item_check:
        yield Heading(_("Homogeneity and stability"), 2)
        yield Paragraph(worded(check["conclusion"]))
        for stored in check["warnings"]:
            yield Notice(worded(stored["message"]))
        yield Facts(measurand.item_check_facts(sheet))
    yield from map(picture, measurand_plots(sheet))


def _results(sheet: Sheet, lists_all: bool) -> Iterator[Block]:
    shown = sheet.lines
    yield Heading(_("Results and scores"), 2)
    if not lists_all:
        shown = [line for line in shown if line.severity > 1 or line.exclusion]
        yield Paragraph(_("Listed are the signals and the exclusions. The round's workbook has every result."))
    if shown:
        yield measurand.results_table(sheet, shown)
