"""The molar mass of a formula, with the uncertainty of the atomic weights."""

import math
from fractions import Fraction
from functools import cache
from typing import Self

from pydantic import Field, model_validator

from budgets.calc.studies.common import StudyAnswer, two_digits
from budgets.calc.studies.formula import count_atoms
from labunc.calc.refusal import Refusal, quoted
from labunc.calc.registry import calculation
from labunc.calc.rounding import beside
from labunc.calc.samples import exact
from labunc.calc.schema import Found, Given, Label, NonNegative, Notice, Positive


class AtomicWeight(Given):
    element: Label = Field(title="Element", description="Its symbol, such as Cl.")
    value: Positive = Field(title="Atomic weight")
    half_width: NonNegative = Field(title="Quoted uncertainty, ±", description="Taken as rectangular.")


class MolarMassInput(Given):
    formula: Label = Field(title="Formula", description="Such as C8H5O4K, K4[Fe(CN)6] or CuSO4·5H2O.")
    weights: list[AtomicWeight] = Field(
        default_factory=list,
        max_length=200,
        title="Own atomic weights",
        description="These replace the IUPAC 2021 standard atomic weights.",
    )

    @model_validator(mode="after")
    def _one_weight_each(self) -> Self:
        elements = [weight.element for weight in self.weights]
        for index, element in enumerate(elements):
            if element not in _standard_weights():
                raise Refusal(f"weights.{index}.element", f"{quoted(element)} is not an element.")
            if element in elements[:index]:
                raise Refusal(f"weights.{index}.element", f"{quoted(element)} is given twice.")
        return self


class ElementShare(Found):
    element: str = Field(title="Element")
    count: float = Field(title="Atoms")
    weight: float = Field(title="Atomic weight")
    half_width: float = Field(title="Quoted uncertainty of one atom, ±")
    u: float = Field(title="Standard uncertainty of all its atoms, g/mol")


class MolarMassResult(StudyAnswer):
    value: float = Field(title="Molar mass, g/mol")
    u: float = Field(title="Standard uncertainty, g/mol")
    elements: list[ElementShare] = Field(title="Elements")


@calculation("molar-mass", "Molar mass")
def molar_mass(given: MolarMassInput) -> MolarMassResult:
    """Find the molar mass of a formula and its uncertainty from the atomic weights.

    Eurachem/CITAC CG 4 A2. Atoms of one element share one error, so u = count × half-width/√3 for each
    element; the elements add in quadrature.
    """
    atoms = count_atoms(given.formula)
    own_weights = {weight.element: (weight.value, weight.half_width) for weight in given.weights}
    elements = [_element_share(element, count, own_weights) for element, count in atoms.items()]
    value = float(sum(atoms[share.element] * exact(share.weight) for share in elements))
    u = math.hypot(*(share.u for share in elements))
    warnings = []
    for element in own_weights:
        if element not in atoms:
            message = f"{element} is not in the formula; its weight is not used."
            warnings.append(Notice(code="unused-weight", message=message))
    return MolarMassResult(
        value=value,
        u=u,
        elements=elements,
        conclusion=f"The molar mass of {given.formula.strip()} is {beside(value, u)} g/mol, with a standard "
        f"uncertainty of {two_digits(u)} g/mol.",
        warnings=warnings,
    )


def _element_share(element: str, count: Fraction, own_weights: dict[str, tuple[float, float]]) -> ElementShare:
    if element not in _standard_weights():
        raise Refusal("formula", f"{quoted(element)} is not an element.")
    if element in own_weights:
        weight, half_width = own_weights[element]
    else:
        weight, half_width = _standard_weights()[element]
        if not half_width:
            raise Refusal("formula", f"{element} has no standard atomic weight; give that of its isotope.")
    u = count * half_width / math.sqrt(3)  # rectangular
    return ElementShare(element=element, count=float(count), weight=weight, half_width=half_width, u=u)


@cache
def _standard_weights() -> dict[str, tuple[float, float]]:
    """Return each element's standard atomic weight and its ±, by symbol.

    Where IUPAC gives an interval, periodictable has the abridged value, whose ± covers it.
    An element with no stable isotope has a mass number and a ± of zero.
    """
    import periodictable  # here, to keep it out of every start-up

    atoms = [*periodictable.elements, periodictable.D, periodictable.T]
    return {atom.symbol: (atom.mass, atom._mass_unc) for atom in atoms if atom.number}
