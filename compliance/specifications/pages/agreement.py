"""The page that checks whether results agree within their precision."""

from compliance.calc.agreement import AgreementInput, AgreementResult
from compliance.calc.columns import RESULT_IN_EVERY_ROW
from labunc.declarations import CalculationPage, Plot, gettext_lazy, worked_case
from labunc.declarations import gettext as _
from labunc.tables.shapes import series


def _plots(given: AgreementInput, answer: AgreementResult) -> list[Plot]:
    from compliance.specifications.plots import checks
    from labunc.web.plots import BAD, INK, LIGHT, new_axes

    middle = (min(given.values) + max(given.values)) / 2
    half_range = answer.limit / 2
    colour = INK if answer.agree else BAD

    axes = new_axes(height=1.9)
    axes.axvspan(middle - half_range, middle + half_range, color=LIGHT, label=_("Largest range expected"))
    axes.plot(given.values, [0] * len(given.values), "o-", color=colour, label=_("Results"))
    axes.set(yticks=[], xlabel=given.unit)
    axes.spines["left"].set_visible(False)
    axes.margins(x=0.2)
    return [checks.finished(axes, _("The results against the largest range that chance explains."))]


PAGE = CalculationPage(
    name="agreement",
    order=50,
    when=gettext_lazy("To settle a dispute between two laboratories, or to check replicates against each other."),
    example=worked_case("compliance.calc", "paracetamol-in-two-laboratories"),
    layouts=[series("values", RESULT_IN_EVERY_ROW)],
    plots=_plots,
    digits={"mean": 6},
    tone=lambda answer: "good" if answer.agree else "bad",
)
