"""Serves a declared `CalculationPage`: its form, a table import, a worked example, and the answer in words.

`page_routes` gives each page its address, where `?example` opens the worked example. A page's own `template` extends
web/calculation_pages/page.html. `PAGE.show(given, answer)` gives an answer for a report, or for another page
(web/calculation_pages/{conclusion,plots,figures}.html, as `shown`). A view that does more, such as saving, builds on
`Attempt`, as budgets/studies does. In a test, the form's id is `calculation`.
"""

from labunc.declarations import CalculationPage, Example, Plot, worked_case
from labunc.web.calculation_pages.attempt import Attempt
from labunc.web.calculation_pages.shown import Shown
from labunc.web.calculation_pages.views import index_page, page_routes

__all__ = ["Attempt", "CalculationPage", "Example", "Plot", "Shown", "index_page", "page_routes", "worked_case"]
