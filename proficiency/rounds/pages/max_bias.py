"""The page that judges participants against a maximum bias."""

from labunc.declarations import CalculationPage, Plot, gettext_lazy, worked_case
from proficiency.calc.columns import MERGE_BY_LABORATORY, RESULTS_BY_LABORATORY
from proficiency.calc.max_bias import MaxBiasInput, MaxBiasResult
from proficiency.calc.measurand.choices import ByMaxBias


def _plots(given: MaxBiasInput, answer: MaxBiasResult) -> list[Plot]:
    from proficiency.rounds.plots.unsaved import score_plots

    scoring = ByMaxBias(method="max-bias", **given.model_dump(exclude={"results"}))
    return score_plots(given.results, scoring)


def _tone(answer: MaxBiasResult) -> str:
    if all(level.acceptable for level in answer.levels):
        return "good"
    return "bad"


PAGE = CalculationPage(
    name="pt-max-bias",
    slug="maximum-bias",
    order=20,
    when=gettext_lazy("To judge participants against the bias that a pharmacopoeial test may have."),
    example=worked_case("proficiency.calc", "lincomycin-impurity"),
    layouts=[RESULTS_BY_LABORATORY],
    merger=MERGE_BY_LABORATORY,
    plots=_plots,
    tone=_tone,
    template="proficiency/calculator.html",
)
