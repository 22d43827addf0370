"""The plots of a stored round, for results that are only typed into a calculation's page."""

from labunc.calc.decimals import as_typed
from labunc.declarations import Plot
from proficiency.calc.measurand.assessment import assess
from proficiency.calc.measurand.choices import Scoring
from proficiency.calc.results import ParticipantResult
from proficiency.models import Measurand
from proficiency.rounds.plots import catalogue
from proficiency.rounds.scored_results import Line, Sheet

NO_ID = 0


def score_plots(results: list[ParticipantResult], scoring: Scoring, unit: str = "") -> list[Plot]:
    """Score the results on a sheet that is never saved, and draw its plots."""
    findings = assess([result.model_dump() for result in results], scoring, unit)
    sheet = Sheet(Measurand(unit=unit))
    sheet.outcome.hold(findings)
    lines = []
    for result, mark in zip(results, findings.marks, strict=True):
        expanded = None if result.U is None else as_typed(result.U)
        exclusion = str(result.excluded or "")
        lines.append(Line(NO_ID, NO_ID, NO_ID, result.lab, [], expanded, None, exclusion, *mark))
    sheet.lines = lines
    return [Plot(plot.draw(), plot.caption) for plot in catalogue.score_plots(sheet)]
