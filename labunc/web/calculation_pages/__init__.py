"""A page for a registered calculation: its form, a table import, a worked example, and the answer in words.

    def risk_plots(given: RiskInput, answer: RiskResult) -> list[Plot]:
        ...                                    # import labunc.plots here
        return [Plot(as_svg(axes), _("The process against the limits"))]

    RISK = CalculationPage(
        "risk",
        _("To choose a guard band for a process whose spread is known."),
        example=worked_case("compliance.calc", "CASE-ID"),     # or Example({...}, "where it is from")
        plots=risk_plots,
        omit=("curve", "trade_off"),                           # fields that the plot shows better
        digits={"limits": 5, "mean": "sd"},                    # 4 by default; a name: to the place of that uncertainty
        tone=lambda answer: "good" if answer.agree else "bad",
    )
    urlpatterns = [path("risk/", RISK.view, name="risk")]      # `?example` opens the worked example

The page takes a paste or a file where the calculation has layouts in its package's `tables.py`. A `template` extends
web/calculation_pages/page.html. `PAGE.show(given, answer)` gives the headlines, warnings, plots and blocks of figures
for another page (web/calculation_pages/{conclusion,plots,figures}.html, as `shown`) or for a report. A view that does
more, such as saving, builds on `Attempt`, as budgets/studies does. In a test, the form's id is `calculation`.
"""

from labunc.web.calculation_pages.attempt import Attempt
from labunc.web.calculation_pages.index import index_page
from labunc.web.calculation_pages.page import CalculationPage, Example, worked_case
from labunc.web.calculation_pages.shown import Plot, Shown

__all__ = ["Attempt", "CalculationPage", "Example", "Plot", "Shown", "index_page", "worked_case"]
