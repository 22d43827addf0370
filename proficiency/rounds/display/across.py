"""The tables across measurands: the round's, and one participant's."""

from collections import Counter
from collections.abc import Sequence

from django.utils.translation import gettext as _

from labunc.reports import Column, Row, Table
from labunc.web.templatetags.figures import NONE, plain, sig
from proficiency.calc.measurand.findings import Summary
from proficiency.models import Participant
from proficiency.rounds.display import words
from proficiency.rounds.scored_results import Line, Sheet

COUNTED = ("satisfactory", "questionable", "unsatisfactory", "not_scored")


def verdict(counted: Sequence[object]) -> str:
    """From things that count ratings: a round's measurands, or one participant's standing."""
    totals = Counter({name: sum(getattr(each, name) for each in counted) for name in COUNTED})
    wording = {
        "satisfactory": _("%s satisfactory"),
        "questionable": _("%s questionable"),
        "unsatisfactory": _("%s unsatisfactory"),
        "not_scored": _("%s not scored"),
    }
    return ", ".join(wording[name] % totals[name] for name in COUNTED if totals[name] or name != "not_scored")


def round_verdict(sheets: Sequence[Sheet]) -> str:
    return verdict([sheet.found.counts for sheet in sheets if sheet.found])


def _count_columns() -> list[Column]:
    return [Column(title, "right") for title in words.RATINGS.values()]


def _criterion(found: Summary) -> str:
    return "; ".join(f"± {plain(level.max_bias)}" for level in found.bias.levels) if found.bias else sig(found.sigma)


def _target_columns() -> list[Column]:
    return [Column(_("Assigned value"), "right"), Column(_("Sigma or limit"), "right")]


def measurands_table(sheets: Sequence[Sheet]) -> Table:
    columns = [Column(_("Measurand")), Column(_("Unit")), *_target_columns(), *_count_columns()]
    return Table([*columns, Column(_("Remarks"))], [_measurand_row(sheet) for sheet in sheets])


def _measurand_row(sheet: Sheet) -> Row:
    named = [str(sheet.measurand), sheet.measurand.unit]
    if not (found := sheet.found):
        error = sheet.outcome.error
        return Row([*named, f"{_('Not evaluated.')} {error}"], "bad" if error else "muted")
    counts = [str(getattr(found.counts, name)) for name in COUNTED]
    return Row([*named, words.assigned(found), _criterion(found), *counts, _remarks(found)])


def _remarks(found: Summary) -> str:
    brief = {
        "factor-of-ten": _("likely factor of ten"),
        "unit-slip": _("likely wrong unit"),
        "bimodal": _("two humps"),
        "few-participants": _("few results"),
        "uncertain-assigned-value": _("uncertain assigned value"),
        "reference-differs": _("participants differ from the reference"),
        "outliers-removed": _("outliers"),
        "mandel-h": _("Mandel's h"),
        "mandel-k": _("Mandel's k"),
        "items-not-homogeneous": _("items not homogeneous"),
        "items-not-stable": _("items not stable"),
    }
    remarks = [brief[warning.code] for warning in found.warnings if warning.code in brief]
    others = len(found.warnings) - len(remarks)
    if found.bias and not all(level.acceptable for level in found.bias.levels):
        remarks.append(_("too many failed"))
    if found.bias and found.bias.common_bias:
        remarks.append(_("common bias"))
    return ", ".join([*remarks, *[_("see the warnings")] * bool(others)])


def standings_table(participants: Sequence[Participant]) -> Table:
    standings = [getattr(participant, "standing", None) for participant in participants]
    has_z = any(standing and standing.mean_squared_z is not None for standing in standings)
    rows = []
    for participant, standing in zip(participants, standings, strict=True):
        cells = [participant.code, *(str(getattr(standing, name, NONE)) for name in COUNTED)]
        if has_z:
            is_high = standing and standing.is_high
            cells += [sig(standing and standing.mean_squared_z), _("High") if is_high else ""]
        rows.append(Row(cells, "warning" if standing and standing.is_high else ""))
    combined = [Column(_("Mean squared z"), "right"), Column(_("Against chance"))] if has_z else []
    note = _("The mean squared z is about 1 by chance. High: chance would exceed it less than one time in twenty.")
    return Table([Column(_("Participant")), *_count_columns(), *combined], rows, note if has_z else "")


def own_table(own: Sequence[tuple[Sheet, Line]]) -> Table:
    """Nothing in it is free text but the measurands' names, so it can go to the participant."""
    has_uncertainties = any(line.zeta is not None for _sheet, line in own)
    rows = []
    for sheet, line in own:
        named = f"{sheet.measurand}, {sheet.measurand.unit}" if sheet.measurand.unit else str(sheet.measurand)
        if not (found := sheet.found):
            rows.append(Row([named, words.reported(line), _("Not evaluated.")], "muted"))
            continue
        cells = [named, words.reported(line), words.assigned(found), _criterion(found), words.deviation(line, found)]
        cells.append(_own_score(line, found))
        cells += [words.score(line.zeta), words.en(line.en)] * has_uncertainties
        rating = words.rating(line) + (_(", left out of the statistics") if line.exclusion else "")
        rows.append(Row([*cells, rating], words.TONES.get(line.rating, "")))
    figures = [_("Deviation"), _("Score"), *["ζ", "En"] * has_uncertainties]
    is_long = any(len(line.values) > 2 for _sheet, line in own)
    columns = [Column(_("Measurand")), Column(_("Result"), "left" if is_long else "right"), *_target_columns()]
    rules = dict.fromkeys(words.rule(sheet.found).replace("z′", "z") for sheet, _line in own if sheet.found)
    return Table([*columns, *(Column(title, "right") for title in figures), Column(_("Rating"))], rows, " ".join(rules))


def _own_score(line: Line, found: Summary) -> str:
    if not line.severity:
        return NONE
    if not found.bias:
        return f"{found.symbol} = {words.score(line.score(found))}"
    if line.levels_met == len(found.bias.levels):
        return _("Within ± %s") % plain(found.scale)
    return _("Beyond ± %s") % plain(found.bias.levels[line.levels_met or 0].max_bias)
