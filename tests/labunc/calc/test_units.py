from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from labunc.calc.units import UnitError, conversion_factor, is_angle, parse_unit, vocabulary


def factor(source, target):
    return conversion_factor(parse_unit(source), parse_unit(target))


@pytest.mark.parametrize(
    ("source", "target", "expected"),
    [
        ("µg/l", "mg/L", "1/1000"), ("μg/L", "ug/L", 1), ("mcg", "mg", "1/1000"), ("mg/100 mL", "mg/L", 10),
        ("mg/100g", "mg/kg", 10), ("mg·L⁻¹", "mg/L", 1), ("mg L-1", "mg/L", 1), ("mg.l-1", "mg / L", 1),
        ("dm²", "cm^2", 100), ("dm3", "L", 1), ("mM", "mol/m3", 1), ("M", "mmol/mL", 1), ("% m/m", "mg/g", 10),
        ("% (w/v)", "g/L", 10), ("%v/v", "mL/L", 10), ("ppm", "mg/kg", 1), ("ppm", "µL/L", 1), ("ppb", "%", "1e-7"),
        ("mIU/mL", "IU/L", 1), ("CFU/g", "cfu/100 g", 100), ("mAU·s", "AU*min", "1/60000"), ("1/°C", "K-1", 1),
        ("10⁹/L", "10^3/µL", 1), ("J/(mol·K)", "kJ/mol/K", "1/1000"), ("N/mm²", "MPa", 1), ("V/mA", "kohm", 1),
        ("мг/дм³", "mg/L", 1), ("mg/2,5 mL", "mg/mL", "2/5"), ("-", "%", 100), ("mg/tablet", "g/tablet", "1/1000"),
    ],
)  # fmt: skip
def test_units_convert_exactly(source, target, expected):
    assert factor(source, target) == Fraction(expected)


@pytest.mark.parametrize(
    ("source", "target"),
    [
        ("mg/kg", "mg/L"),
        ("mg/kg", "mL/L"),
        ("% m/m", "% v/v"),
        ("ppm", "mg/L"),
        ("IU", "CFU"),
        ("N", "M"),
        ("pH", "H"),
    ],
)
def test_different_quantities_do_not_convert(source, target):
    with pytest.raises(UnitError, match="cannot be converted"):
        factor(source, target)


@pytest.mark.parametrize(
    "text", ["ppt", "Mg/L", "ML", "1,5 mL", "mol/L·s", "mg/", "(mg", "m^99", "mg/0 L", "°F", "mg/100"]
)
def test_a_doubtful_unit_is_refused(text):
    with pytest.raises(UnitError):
        parse_unit(text)


def test_every_allowed_unit_is_known_to_pint():
    for symbol, (_, prefixes) in vocabulary._PHYSICAL.items():
        assert all(parse_unit(prefix + symbol).scale > 0 for prefix in ["", *prefixes])


@given(st.text(max_size=12) | st.lists(st.sampled_from([*"gL/()^-·%° 120²", "mol", "10^"]), max_size=9).map("".join))
def test_any_text_is_a_unit_or_a_clear_error(text):
    try:
        unit = parse_unit(text)
    except UnitError as error:
        assert str(error).endswith(".")
    else:
        assert conversion_factor(unit, unit) == 1


UNITS = st.sampled_from(["", "mg", "g", "mL", "L", "mol/L", "mg/kg", "%", "% v/v", "K"]).map(parse_unit)


@given(UNITS, st.lists(st.tuples(UNITS, st.sampled_from([1, -1])), max_size=8))
def test_a_product_taken_at_once_is_the_product_taken_step_by_step(first, factors):
    stepwise, scale = first, first.scale
    for unit, sign in factors:
        stepwise, scale = stepwise * unit**sign, scale * unit.scale**sign
    assert (first.times(factors), first.times(factors).scale) == (stepwise, scale)


@pytest.mark.parametrize(("target", "words"), [("", "to a plain number:"), ("g", "to one in “g”:")])
def test_a_failed_conversion_names_what_was_wanted(target, words):
    with pytest.raises(UnitError, match=words):
        factor("mg/L", target)


def test_an_angle_is_told_from_other_pure_numbers():
    units = ["°", "deg", "rad", "mrad", "%", "", "mg/kg", "°C", "°/s", "°/rad", "°Brix"]
    assert [unit for unit in units if is_angle(parse_unit(unit))] == ["°", "deg", "rad", "mrad"]
