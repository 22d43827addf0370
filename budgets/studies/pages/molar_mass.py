"""The molar mass of a formula, with the uncertainty of the atomic weights."""

from budgets.calc.studies.molar_mass import MolarMassInput, MolarMassResult
from budgets.studies.budget_figures import Value
from budgets.studies.declaration import UNCERTAINTY_IN_ALL, Excluded, StudyPage, worked_example
from labunc.declarations import Plot, gettext_lazy
from labunc.declarations import gettext as _
from labunc.tables import Column
from labunc.tables.merging import updating
from labunc.tables.shapes import records

_LAYOUT = records(
    "weights",
    "Own atomic weights",
    "weights",
    Column("element", "Element", "text", ("symbol",), examples=("C",)),
    Column("value", "Atomic weight", synonyms=("weight",), examples=(12.0107,)),
    Column("half_width", "Quoted uncertainty", synonyms=("uncertainty",), examples=(0.0008,)),
)


def _plots(given: MolarMassInput, answer: MolarMassResult, excluded: Excluded) -> list[Plot]:
    from budgets.studies.plots import marks

    contributions = [(share.element, share.u) for share in answer.elements]
    axes = marks.bars(contributions, _("Standard uncertainty, g/mol"), answer.u)
    return [marks.finished(axes, _("The contribution of each element"))]


def _molar_mass(given: MolarMassInput, answer: MolarMassResult) -> Value:
    return Value("Molar mass", answer.value, answer.u, dof=None, unit="g/mol")


PAGE = StudyPage(
    name="molar-mass",
    question=UNCERTAINTY_IN_ALL,
    order=170,
    when=gettext_lazy("A chemical formula: its molar mass, with the uncertainty of the atomic weights."),
    example=worked_example("hydrate"),
    layouts=[_LAYOUT],
    merger=updating("element", "Add the table's elements, and update those that are there"),
    plots=_plots,
    digits={"value": "u", "weight": 10},
    value=_molar_mass,
)
