"""The record of a software validation, for the laboratory's files."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from labunc.calc.cases import Case
from labunc.reports import Answer, Block, Column, Facts, Heading, Paragraph, Report, Row, Small, Strong, Table, Text
from labunc.selfcheck.outcome import CheckedCalculation, CheckedCase, Validation
from labunc.web.templatetags.figures import plain, worded

USUAL_TOLERANCE = Case.model_fields["tolerance"].default


def verdict(cases: int, failures: int) -> str:
    if failures:
        return _("Failed: %(failures)s of %(cases)s worked cases differ") % {"failures": failures, "cases": cases}
    return _("Passed: all %(cases)s worked cases agree") % {"cases": cases}


def validation_report(validation: Validation, dated: str, run_by: str) -> Report:
    """`dated` is the time of the run, as it is to be printed."""
    failures = validation.failure_count
    advice = _("Do not use the calculations that differ until the cause is found.")
    blocks: list[Block] = [
        Answer(
            verdict(validation.case_count, failures), advice if failures else "", tone="bad" if failures else "good"
        ),
        Facts([(_("Run on"), dated), (_("Run by"), run_by), *validation.environment]),
        Heading(_("What was checked")),
        *map(Paragraph, _method()),
        _summary(validation),
        Heading(_("Accepted for the laboratory")),
        Facts([(f"\n{title}", "\n" + "_ " * 40) for title in (_("Name"), _("Date and signature"))]),
    ]
    for calculation in sorted(validation.calculations, key=lambda calculation: not calculation.failures):
        blocks += [Heading(calculation.title), _cases(calculation)]
    reference = _("Self-check of %(date)s") % {"date": dated}
    marking = _("Failed") if failures else ""
    return Report(_("Software validation"), reference, validation.at, blocks, "ISO/IEC 17025, 7.11.2", marking)


def _method() -> list[str]:
    return [
        _(
            "Each calculation was run on this installation with inputs whose answers are known. A case comes from "
            "the source named beside it, or was constructed to probe a boundary or an input that must be refused."
        ),
        _(
            "The published figure is the one that the source prints. Sources round as they go, so its last digit can "
            "be off by one. The expected value is the unrounded figure that the case records, and the verdict "
            "compares the computed value with it. Numbers must agree to one part in a million, unless the case gives "
            "another tolerance or a margin (±). Words and decisions must be the same."
        ),
    ]


def _word(agrees: bool) -> Text:
    return _("Agrees") if agrees else Strong(_("Differs"), "bad")


def _summary(validation: Validation) -> Table:
    columns = [Column(_("Calculation"), width=1), Column(_("Cases"), "right"), Column(_("Figures"), "right")]
    rows = [
        Row(
            [one.title, str(len(one.cases)), str(one.figure_count), _word(not one.failures)],
            "bad" if one.failures else "",
        )
        for one in validation.calculations
    ]
    return Table([*columns, Column(_("Verdict"))], rows)


def _cases(calculation: CheckedCalculation) -> Table:
    columns = [
        Column(_("Case, source and quantity"), width=3),
        Column(_("Published"), "right", 1),
        Column(_("Expected"), "right", 1.6),
        Column(_("Computed"), "right", 1.6),
        Column(_("Verdict")),
    ]
    return Table(columns, [row for case in calculation.cases for row in _rows(case)])


def _rows(case: CheckedCase) -> Iterator[Row]:
    notes = [case.note] if case.note else []
    if case.tolerance not in (None, USUAL_TOLERANCE):
        notes.append(_("Relative tolerance %(size)s.") % {"size": plain(case.tolerance)})
    yield Row([[case.name, Small(f"  {case.source}" + "".join(f"\n{note}" for note in notes))]], "group")
    for finding in case.findings:
        figures = map(worded, (finding.published, finding.expected, finding.computed))
        yield Row([finding.quantity, *figures, _word(finding.agrees)], "" if finding.agrees else "bad")
