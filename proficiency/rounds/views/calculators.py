"""The calculations by themselves, for a quick look. Nothing is stored."""

from collections.abc import Iterable

from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _

from labunc.accounts.roles import Right
from labunc.calc.decimals import as_typed
from labunc.web.calculation_pages import CalculationPage, Plot, index_page, worked_case
from labunc.web.pages import Request, needs
from proficiency.calc.homogeneity import HomogeneityInput, HomogeneityResult
from proficiency.calc.max_bias import MaxBiasInput, MaxBiasResult
from proficiency.calc.measurand.assessment import assess
from proficiency.calc.measurand.choices import ByMaxBias, ByZScore, Scoring
from proficiency.calc.results import ParticipantResult
from proficiency.calc.round.document import RoundInput
from proficiency.calc.round.result import RoundResult
from proficiency.models import Measurand
from proficiency.rounds.plots import catalogue
from proficiency.rounds.scored_results import Line, Sheet


def _drawn(plots: Iterable[catalogue.Plot]) -> list[Plot]:
    return [Plot(plot.draw(), plot.caption) for plot in plots]


def _score_plots(results: list[ParticipantResult], scoring: Scoring, unit: str = "") -> list[Plot]:
    """Those of a stored round, from a sheet that is never saved."""
    findings, sheet = assess([result.model_dump() for result in results], scoring, unit), Sheet(Measurand(unit=unit))
    sheet.outcome.hold(findings)
    sheet.lines = [
        Line(
            0,
            0,
            0,
            result.lab,
            [],
            None if result.U is None else as_typed(result.U),
            None,
            str(result.excluded or ""),
            *mark,
        )
        for result, mark in zip(results, findings.marks, strict=True)
    ]
    return _drawn(catalogue.score_plots(sheet))


def _round_plots(given: RoundInput, _answer: RoundResult) -> list[Plot]:
    scoring = ByZScore(method="iso-13528", assigned=given.assigned, sigma=given.sigma)
    return _score_plots(given.results, scoring, given.unit or "")


def _bias_plots(given: MaxBiasInput, _answer: MaxBiasResult) -> list[Plot]:
    return _score_plots(given.results, ByMaxBias(method="max-bias", **given.model_dump(exclude={"results"})))


def _item_plots(given: HomogeneityInput, answer: HomogeneityResult) -> list[Plot]:
    return _drawn([catalogue.item_plot(given.items, given.stability, answer.mean, answer.limit)])


ROUND = CalculationPage(
    "pt-round",
    _("To score one measurand by ISO 13528, without keeping a round."),
    worked_case("proficiency.calc", "mercury-scores"),
    plots=_round_plots,
    template="proficiency/calculator.html",
    omit=("density",),
    digits={"assigned": "u_assigned"} | dict.fromkeys(("z", "z_prime", "zeta", "en", "d", "d_percent"), 3),
)
MAX_BIAS = CalculationPage(
    "pt-max-bias",
    _("To judge participants against the bias that a pharmacopoeial test may have."),
    worked_case("proficiency.calc", "lincomycin-impurity"),
    plots=_bias_plots,
    template="proficiency/calculator.html",
    tone=lambda answer: "good" if all(level.acceptable for level in answer.levels) else "bad",
)
HOMOGENEITY = CalculationPage(
    "pt-homogeneity",
    _("To show that test items are alike, and stay so, before they are sent out."),
    worked_case("proficiency.calc", "arsenic-in-chocolate"),
    plots=_item_plots,
    omit=("item_means",),
    tone=lambda answer: "good" if answer.homogeneous and answer.stable is not False else "bad",
)


@needs(Right.READ)
def index(request: Request) -> HttpResponse:
    return index_page(request, str(_("Proficiency calculations")), "proficiency", (ROUND, MAX_BIAS, HOMOGENEITY))
