"""The page that checks the homogeneity and stability of test items."""

from dataclasses import replace
from itertools import chain
from typing import Any

from labunc.declarations import CalculationPage, Plot, gettext_lazy, worked_case
from labunc.tables import Reading, headers
from labunc.tables.inputs import Layout
from labunc.tables.shapes import Groups, groups
from proficiency.calc.homogeneity import HomogeneityInput, HomogeneityResult

_ITEM_NAMES = ("items", "test item", "sample", "bottle", "vial", "ampoule", "package", "group")


def _stability_fields(items: Groups) -> dict[str, Any]:
    return {"stability": list(chain(*items))}


def _layouts() -> list[Layout]:
    """Return the layouts of first and of later results. Only the header "Stored item" tells them apart."""
    rows, columns = groups(lambda items: {"items": items}, "Item", _ITEM_NAMES)
    later_rows, later_columns = groups(_stability_fields, "Stored item", ("item", *_ITEM_NAMES))
    later_rows = replace(later_rows, name="stability", title="Later results, a row for each item")
    later_columns = replace(later_columns, name="stability-columns", title="Later results, a column for each item")
    return [
        _only_if(rows, stored=False),
        _only_if(columns, stored=False),
        _only_if(later_rows, stored=True),
        _only_if(later_columns, stored=True),
    ]


def _only_if(layout: Layout, stored: bool) -> Layout:
    def fits(reading: Reading) -> bool:
        says_stored = any(headers.key(source.label).startswith("storeditem") for source in reading.available)
        return says_stored == stored and layout.fits(reading)

    return replace(layout, fits=fits)


def _plots(given: HomogeneityInput, answer: HomogeneityResult) -> list[Plot]:
    from proficiency.rounds.plots import catalogue

    plot = catalogue.item_plot(given.items, given.stability, answer.mean, answer.limit)
    return [Plot(plot.draw(), plot.caption)]


def _tone(answer: HomogeneityResult) -> str:
    if answer.homogeneous and answer.stable is not False:  # None where there are no later results
        return "good"
    return "bad"


PAGE = CalculationPage(
    name="pt-homogeneity",
    slug="homogeneity",
    order=30,
    when=gettext_lazy("To show that test items are alike, and stay so, before they are sent out."),
    example=worked_case("proficiency.calc", "arsenic-in-chocolate"),
    layouts=_layouts(),
    plots=_plots,
    omit=("item_means",),
    tone=_tone,
)
