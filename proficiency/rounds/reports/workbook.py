"""Every figure of a round, unrounded."""

from collections.abc import Iterator
from decimal import Decimal

from django.utils.translation import gettext as _

from labunc.calc.registry import Progress
from labunc.reports.records import caution_of, reference_of
from labunc.reports.workbook import Cell, Workbook
from labunc.reports.workbook import Sheet as Page
from proficiency.calc.round.result import ESTIMATOR_NAMES
from proficiency.models import Round
from proficiency.rounds.display import words
from proficiency.rounds.display.across import COUNTED
from proficiency.rounds.entries import is_number
from proficiency.rounds.reports.common import scheme_name
from proficiency.rounds.scored_results import Line, Sheet, participants_of

_PRECISION = ("repeatability_sd", "between_sd", "reproducibility_sd")


def round_workbook(round: Round, sheets: list[Sheet], progress: Progress) -> bytes:
    book = Workbook(round.title, round.updated_at)
    _summary(book.sheet(_("Summary"), [28, *[13] * 14, 60, 80]), round, sheets)
    _results(book.sheet(_("Results"), [14, 28, *[12] * 13, 16, 40]), sheets, progress)
    _participants(book.sheet(_("Participants"), [16] * 7), round)
    _estimators(book.sheet(_("Estimators"), [28, 26, *[14] * 5]), sheets)
    return book.content()


def _ratings() -> list[str]:
    return [str(label) for label in words.RATINGS.values()]


def _summary(page: Page, round: Round, sheets: list[Sheet]) -> None:
    page.add(round.title, style="title")
    page.add(f"{scheme_name(round)} · {reference_of(round)}")
    page.add(caution_of(round) or f"SHA-256 {round.fingerprint}", style="warning" if caution_of(round) else "muted")
    page.add()
    header = [_("Measurand"), _("Unit"), _("Assigned value"), "u", _("Sigma"), _("Standard deviation"), _("Rated by")]
    header += [_("Results used"), *_ratings(), _("Repeatability sd"), _("Between sd"), _("Reproducibility sd")]
    page.table([*header, _("Scoring"), _("Remarks")], map(_summary_row, sheets))


def _summary_row(sheet: Sheet) -> list[Cell]:
    found, check = sheet.found, sheet.outcome.item_check
    remarks = [found.conclusion, *(warning.message for warning in found.warnings)] if found else [sheet.outcome.error]
    return [
        str(sheet.measurand),
        sheet.measurand.unit,
        *(getattr(found, name, None) for name in ("assigned", "u_assigned", "sigma", "sd", "symbol", "participants")),
        *(getattr(found and found.counts, name, None) for name in COUNTED),
        *(getattr(sheet.seen and sheet.seen.precision, name, None) for name in _PRECISION),
        "; ".join(f"{label}: {value}" for label, value in words.scoring_facts(sheet.scoring)),
        " ".join([*remarks, check["conclusion"]] if check else remarks),
    ]


def _results(page: Page, sheets: list[Sheet], progress: Progress) -> None:
    header = [_("Participant"), _("Measurand"), _("Unit"), _("Scored value"), "U", "k", _("Deviation")]
    header += [_("Deviation, %"), "z", "z′", "ζ", "En", _("Levels met"), _("Mandel's h"), _("Mandel's k")]
    most = max((len(line.values) for sheet in sheets for line in sheet.lines), default=1)
    page.add(
        *header, _("Rating"), _("Excluded because"), *(_("Result %s") % (n + 1) for n in range(most)), style="header"
    )
    page.freeze(1, 2)
    for done, sheet in enumerate(sheets):
        progress(0.7 * done / len(sheets))
        precision = sheet.seen and sheet.seen.precision
        mandel = {row.lab: (row.mandel_h, row.mandel_k) for row in precision.labs} if precision else {}
        named = str(sheet.measurand), sheet.measurand.unit
        for line in sheet.lines:
            page.add(line.lab, *named, *_figures(line, mandel.get(line.lab, (None, None))))


def _figures(line: Line, mandel: tuple[float | None, float | None]) -> Iterator[Cell]:
    yield from (line.value, line.U, line.k, line.d, line.d_percent, line.z, line.z_prime, line.zeta, line.en)
    yield from (line.levels_met, *mandel, words.rating(line), line.exclusion)
    yield from (Decimal(value) if is_number(value) else value for value in line.values)


def _participants(page: Page, round: Round) -> None:
    fields = (*COUNTED, "mean_squared_z", "critical")
    page.table(
        [_("Participant"), *_ratings(), _("Mean squared z"), _("Its 95 % limit")],
        ([p.code, *(getattr(getattr(p, "standing", None), f, None) for f in fields)] for p in participants_of(round)),
    )


def _estimators(page: Page, sheets: list[Sheet]) -> None:
    header = [_("Measurand"), _("Estimator"), _("Centre"), _("Standard deviation"), "u", _("Results used"), _("Chosen")]
    page.add(*header, style="header")
    for sheet in sheets:
        for row in sheet.seen.estimators if sheet.seen else ():
            figures = row.centre, row.sd, row.u, row.participants
            page.add(str(sheet.measurand), ESTIMATOR_NAMES[row.estimator], *figures, _("Yes") if row.chosen else None)
