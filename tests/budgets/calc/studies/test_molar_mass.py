import pytest
from pytest import approx

from budgets.calc.studies.formula import count_atoms


@pytest.mark.parametrize(
    ("formula", "atoms"),
    [
        ("K₄[Fe(CN)₆]", {"K": 4, "Fe": 1, "C": 6, "N": 6}),
        ("CH3COOH", {"C": 2, "H": 4, "O": 2}),
        ("CuSO4.5H2O", {"Cu": 1, "S": 1, "O": 9, "H": 10}),
        ("Na2B4O7 · 10 H2O", {"Na": 2, "B": 4, "O": 17, "H": 20}),
        ("3CdSO4·8H2O", {"Cd": 3, "S": 3, "O": 20, "H": 16}),
        *[
            (f"CaSO4{water}H2O", {"Ca": 1, "S": 1, "O": 4.5, "H": 1})
            for water in ("·0.5", ".0.5", "·0,5", "·½", "*1/2")
        ],
    ],
)
def test_formulas_are_read_as_chemists_write_them(formula, atoms):
    assert count_atoms(formula) == atoms


@pytest.mark.parametrize(
    "formula",
    [
        *["", "nacl", "Xx", "C02", "Ca(OH2", "Ca(OH]2", "Ca()", "NaCl·", "NaCl·0H2O", "SO4²⁻", "Na+", "Tc"],
        *["13CO2", "Li1.2Mn2O4", "Fe0.95O", "FeO1.5", "CuSO4 5H2O", "CuSO₄5H₂O", "CaSO4·11/2H2O"],
    ],
)
def test_a_wrong_or_ambiguous_formula_is_refused(refused, formula):
    assert refused("molar-mass", formula=formula) == "formula"


@pytest.mark.parametrize(
    ("element", "weight", "half_width"),
    [("K", 39.0983, 0.0001), ("C", 12.011, 0.002), ("H", 1.008, 0.0002), ("Pb", 207.2, 1.1)],
)
def test_periodictable_still_gives_iupacs_half_widths(run, element, weight, half_width):
    """They are private to it. All but K are interval elements, for which it holds the abridged value."""
    (share,) = run("molar-mass", formula=element).elements
    assert (share.weight, share.half_width) == approx((weight, half_width))


def test_atoms_of_one_element_share_their_error(run):
    assert run("molar-mass", formula="C(C)2·C").u == approx(4 * 0.002 / 3**0.5)


def test_own_weights_are_checked(run, refused, codes):
    tc = {"element": "Tc", "value": 98.906, "half_width": 0}
    assert run("molar-mass", formula="Tc", weights=[tc]).value == 98.906
    assert codes(run("molar-mass", formula="C", weights=[tc])) == ["unused-weight"]
    assert refused("molar-mass", formula="Tc", weights=[tc, tc]) == "weights.1.element"
