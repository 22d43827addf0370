"""The facts and tables of one measurand."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _

from labunc.reports import Column, Row, Table
from labunc.web.templatetags.figures import NONE, beside, plain, sig
from proficiency.calc.measurand.findings import Summary
from proficiency.calc.round.result import ESTIMATOR_NAMES, RoundPrecision
from proficiency.rounds.display import words
from proficiency.rounds.scored_results import Line, Sheet

Facts = list[tuple[str, str]]
Cell = tuple[str, Callable[[Line], str]]  # a column's title, and how to fill it


def summary_facts(sheet: Sheet) -> Facts:
    if not (found := sheet.found):
        return []
    unit = sheet.measurand.unit
    facts = [(_("Assigned value"), f"{words.assigned(found)} {unit}")]
    if found.u_assigned is not None:
        facts.append((_("Its standard uncertainty"), f"{sig(found.u_assigned, 2)} {unit}"))
    if found.bias:
        facts.append((_("Mean after the 3s rule"), f"{beside(found.bias.corrected_mean, found.scale / 10)} {unit}"))
        facts.append((_("Common bias"), _("Yes") if found.bias.common_bias else _("No")))
    else:
        facts += [(_("Sigma"), f"{sig(found.sigma)} {unit}"), (_("Rated by"), found.symbol)]
    if found.sd is not None:
        facts.append((_("Participants' standard deviation"), f"{sig(found.sd)} {unit}"))
    return [*facts, (_("Results judged") if found.bias else _("Results used"), str(found.participants))]


def levels_table(found: Summary | None) -> Table | None:
    if not (found and found.bias):
        return None
    columns = [Column(_("Largest bias allowed")), *_figures(_("Beyond it"), _("Most allowed")), Column(_("As a whole"))]
    rows = [
        Row(
            [
                f"± {plain(level.max_bias)}",
                str(len(level.failed)),
                sig(found.bias.max_failures, 2),
                _("Acceptable") if level.acceptable else _("Too many failed"),
            ],
            "" if level.acceptable else "bad",
        )
        for level in found.bias.levels
    ]
    return Table(columns, rows)


def estimators_table(sheet: Sheet) -> Table | None:
    if not (sheet.found and sheet.seen and sheet.seen.estimators):
        return None
    scale = min(row.u or sheet.found.scale for row in sheet.seen.estimators)
    rows = [
        Row(
            [
                ESTIMATOR_NAMES[row.estimator] + (_(" (chosen)") if row.chosen else ""),
                *(beside(row.centre, scale), sig(row.sd), sig(row.u, 2), str(row.participants)),
            ],
            "good" if row.chosen else "",
        )
        for row in sheet.seen.estimators
    ]
    return Table([Column(_("Estimator")), *_figures(_("Centre"), _("Standard deviation"), "u", _("Results"))], rows)


def precision_facts(sheet: Sheet) -> Facts:
    if not (precision := sheet.seen and sheet.seen.precision):
        return []
    figures = [
        (_("Repeatability standard deviation"), precision.repeatability_sd),
        (_("Between participants"), precision.between_sd),
        (_("Reproducibility standard deviation"), precision.reproducibility_sd),
        (_("Repeatability limit, r"), precision.repeatability_limit),
        (_("Reproducibility limit, R"), precision.reproducibility_limit),
    ]
    return [(label, f"{sig(figure)} {sheet.measurand.unit}") for label, figure in figures]


def item_check_facts(sheet: Sheet) -> Facts:
    check: dict[str, Any] = sheet.outcome.item_check or {}
    if not check:
        return []
    facts = [
        (_("Items checked"), str(len(check["item_means"]))),
        (_("Mean"), beside(check["mean"], check["limit"])),
        (_("Standard deviation within items"), sig(check["within_sd"])),
        (_("Between items"), sig(check["between_sd"])),
        (_("Limit, 0.3 sigma"), sig(check["limit"])),
        (_("Expanded limit"), sig(check["expanded_limit"])),
    ]
    return facts if check["change"] is None else [*facts, (_("Change of the mean"), sig(check["change"]))]


def results_table(sheet: Sheet, shown: Sequence[Line]) -> Table:
    """With only those columns that this measurand has figures for."""
    cells = list(_cells(sheet))
    has_exclusions = any(line.exclusion for line in sheet.lines)
    columns = [Column(_("Participant")), *_figures(*(title for title, _fill in cells)), Column(_("Rating"))]
    rows = [
        Row(
            [line.lab, *(fill(line) for _title, fill in cells), words.rating(line), *[line.exclusion] * has_exclusions],
            words.TONES.get(line.rating, ""),
        )
        for line in shown
    ]
    if any(len(line.values) > 2 for line in sheet.lines):  # a long series must be able to wrap
        columns[1] = Column(columns[1].title)
    note = words.rule(sheet.found) if sheet.found else ""
    return Table([*columns, *[Column(_("Excluded because"))] * has_exclusions], rows, note)


def _cells(sheet: Sheet) -> Iterator[Cell]:
    found, unit = sheet.found, sheet.measurand.unit
    has_uncertainties = any(line.U is not None for line in sheet.lines)
    yield f"{_('Result')}, {unit}" if unit else _("Result"), words.reported
    if found and any(len(line.values) > 1 for line in sheet.lines):
        yield _("Mean"), lambda line: beside(line.value, found.scale)
    if has_uncertainties:
        yield "U", lambda line: plain(line.U) + (f" (k = {plain(line.k)})" if line.k not in (None, 2) else "")
    if not found:
        return
    yield _("Deviation"), lambda line: words.deviation(line, found)
    yield _("Deviation, %"), lambda line: sig(line.d_percent, 2)
    if found.bias:
        yield from (_level(index, level.max_bias) for index, level in enumerate(found.bias.levels))
    else:
        yield found.symbol, lambda line: words.score(getattr(line, found.rated_by))
    if has_uncertainties and not found.bias:
        yield "ζ", lambda line: words.score(line.zeta)
        yield "En", lambda line: words.en(line.en)
    if sheet.seen and sheet.seen.precision:
        yield from _mandel(sheet.seen.precision)


def _level(index: int, level: float) -> Cell:
    def verdict(line: Line) -> str:
        return NONE if line.levels_met is None else _("Within") if index < line.levels_met else _("Beyond")

    return f"± {plain(level)}", verdict


def _mandel(precision: RoundPrecision) -> Iterator[Cell]:
    labs = {row.lab: row for row in precision.labs}
    yield _("Mandel's h"), lambda line: words.score(labs[line.lab].mandel_h if line.lab in labs else None, ())
    yield _("Mandel's k"), lambda line: words.score(labs[line.lab].mandel_k if line.lab in labs else None, ())


def _figures(*titles: str) -> list[Column]:
    return [Column(title, "right") for title in titles]
