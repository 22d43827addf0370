"""The page of the risks of false acceptance and false rejection, over a whole process."""

from compliance.calc.risk import RiskInput, RiskResult
from labunc.declarations import CalculationPage, Plot, gettext_lazy, worked_case
from labunc.declarations import gettext as _


def _plots(given: RiskInput, answer: RiskResult) -> list[Plot]:
    return [_process_plot(given, answer), _trade_off_plot(answer)]


def _process_plot(given: RiskInput, answer: RiskResult) -> Plot:
    from compliance.specifications.plots import checks
    from labunc.web.plots import ACCENT, BAD, LIGHT, new_axes

    values = [point.value for point in answer.curve]
    density = [point.density for point in answer.curve]
    accepted = [point.density * point.accepted for point in answer.curve]

    axes = new_axes(height=3)
    axes.fill_between(values, accepted, color=LIGHT, label=_("Accepted"))
    axes.fill_between(values, accepted, density, color=BAD, alpha=0.55, linewidth=0, label=_("Rejected"))
    axes.plot(values, density, color=ACCENT)
    checks.draw_vertical_lines(axes, [given.lower, given.upper], _("Limit"), "-")
    checks.draw_vertical_lines(axes, answer.acceptance, _("Acceptance limit"), "--")
    axes.set(xlabel=_("True value of an item"), ylabel=_("How common"), yticks=[], ylim=(0, None))
    return checks.finished(axes, _("The process against the limits, and which of its items are accepted."))


def _trade_off_plot(answer: RiskResult) -> Plot:
    from compliance.specifications.plots import checks
    from labunc.web.plots import ACCENT, BAD, new_axes

    guard_bands = [point.guard_band for point in answer.trade_off]
    false_acceptance = [100 * point.false_accept for point in answer.trade_off]
    false_rejection = [100 * point.false_reject for point in answer.trade_off]

    axes = new_axes(height=2.8)
    axes.plot(guard_bands, false_acceptance, color=BAD, label=_("False acceptance"))
    axes.plot(guard_bands, false_rejection, "--", color=ACCENT, label=_("False rejection"))
    checks.draw_vertical_lines(axes, [answer.guard_band], _("Meets the target"), ":")
    axes.set(xlabel=_("Guard band inside each limit"), ylabel=_("% of all items"))
    return checks.finished(axes, _("One risk against the other, as the guard band widens."))


PAGE = CalculationPage(
    name="risk",
    order=20,
    when=gettext_lazy(
        "To see how often a process's items are judged wrongly, or to choose the guard band for a target."
    ),
    example=worked_case("compliance.calc", "resistors"),
    plots=_plots,
    omit=("curve", "trade_off"),
    digits={"acceptance": 7},
)
