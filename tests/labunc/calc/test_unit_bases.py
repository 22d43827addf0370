"""Units with a basis or a scale of their own, and units in capitals."""

from fractions import Fraction
from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labunc.calc.units import Unit, UnitError, conversion_factor, factor_between, has_true_zero, parse_unit
from labunc.calc.units.vocabulary import every_spelling


def factor(source, target):
    return conversion_factor(parse_unit(source), parse_unit(target))


@pytest.mark.parametrize(
    ("usual", "others"),
    [
        ("mg/kg dw", "µg/g DW|mg/kg d.w.|mg/kg (dry weight)|mg kg-1 dw|ppm on dry basis|mg/kg in dry matter|MG/KG DM"),
        ("% dw", "g/100 g dw|% w/w dry basis|g 100g-1 DM|%DM"),
        ("mg N/L", "mgN/L|mg-N/L|mg N·L⁻¹|mg/L N|mg/L as N|mg/L (as N)|g N/m3|MG/L AS N"),
        ("mg CaCO3/L", "mg/L as CaCO₃|mg/l CaCO3|MG/L AS CACO3"),
        ("mg SO4/L", "mg SO4²⁻/L"),
        ("mg KOH/g", "mgKOH/g|mg/g KOH|g KOH/kg"),
        ("meq O2/kg", "meqO2/kg|µeq O₂/g"),
        ("pg TEQ/g fat", "ng TEQ/kg of fat|PG TEQ/G FAT"),
        ("% label claim", "% of label claim|% LC|%LC|% of the labelled amount"),
        ("% RH", "%RH|% r.h."),
        ("mg/kg bw/day", "mg/kg body weight per day|µg g-1 bw d-1"),
        ("mg GAE/g", "g GAE/kg"),
        ("µg/g creatinine", "mg/kg Creatinine"),
        ("mg/Nm3 at 11 % O2", "mg/Nm³ @ 11% O2|mg/Nm³ (11 % O₂)"),
        ("log10 CFU/g", "log CFU/g|lg cfu/g|log₁₀(CFU g-1)|LOG10 CFU/G"),
        ("dB(A)", "dBA|dB (A)|DB(A)"),
        ("°Brix", "°Bx|° Brix|Brix"),
        ("pH", "pH units|PH"),
        ("10^9/L", "x10^9/L|×10⁹/L|10*9/L|x10E3/uL|X10^9/L"),
        ("% m/m", "mass%|% by weight|% W/W|w/w%|g 100 g-1|g·100 g⁻¹|g (100 g)-1|G/100G"),
        ("% v/v", "vol.-%|% vol.|% by volume"),
        ("% m/v", "%W/V"),
        ("mL/100 g", "% v/w"),
        ("µS/cm", "umho/cm|µmhos/cm|US/CM"),
        ("meq/100 g", "cmol(+)/kg|cmolc/kg|cmol+ kg-1"),
        ("1/min", "rpm|RPM"),
        ("lx", "lux"),
        ("J/(g·K)", "J/(g K)|J (g K)-1|J g-1 K-1"),
        ("J", "N m"),
        ("µg/kg", "UG/KG|MCG/KG|PPB|µG/KG|UG KG-1|МКГ/КГ"),
        ("mg/L", "MG/L|UG/ML|MG/DM3|G/M3"),
        ("mmol/L", "MMOL/L"),
        ("µg/L", "NG/ML"),
        ("mg/h", "MG/H"),
        ("CFU/m3", "CFU/M3"),
        ("mg/Nm3", "MG/NM3"),
        ("CFU/100 mL", "CFU/100 ML"),
    ],
)
def test_spellings_of_one_unit(usual, others):
    assert {other: factor(other, usual) for other in others.split("|")} == dict.fromkeys(others.split("|"), 1)


@pytest.mark.parametrize(
    ("source", "target", "expected"),
    [("pCi/L", "Bq/m3", 37), ("µg/kg dw", "mg/kg dw", "1/1000"), ("% N", "g N/kg", 10), ("rpm", "Hz", "1/60")],
)
def test_sizes_convert_on_one_basis(source, target, expected):
    assert factor(source, target) == Fraction(expected)


@pytest.mark.parametrize(
    "units",
    [
        "mg/kg|mg/kg dw|mg/kg ww|mg/kg fat|mg fat/kg|mg N/kg|mg/kg N|mg N/kg dw|mg/kg as received|mg/kg dry wieght",
        "mg/L|mg N/L|mg P/L|mg C/L|mg S/L|mg F/L|mg K/L|mg NO3/L|mg NO3-N/L|mg Co/L|mg CO/L|mg Fe²⁺/L|mg Fe³⁺/L",
        "%|% label claim|%RH|% area|°|°Brix|°Plato",
        "mg/m3|mg/Nm3|mg/Nm3 at 11 % O2|mg/Nm3 at 6 % O2",
        "|CFU/g|log10 CFU/g|ln CFU/g|log10 CFU/mL|log10 CFU/kg|pH|dB|dB(A)|dB(C)|NTU|FNU",
        "mg/kg dw|mL/L dw",
        "rpm|rad/s",
    ],
)
def test_none_of_these_converts_to_another(units):
    for source, target in permutations(map(parse_unit, units.split("|")), 2):
        with pytest.raises(UnitError, match="cannot be converted"):
            conversion_factor(source, target)


@pytest.mark.parametrize("element", "PCSFKN")
def test_a_letter_after_an_amount_is_an_element(element):
    unit = parse_unit(f"mg {element}/L")
    assert (unit.dimension, unit.basis) == (parse_unit("mg/L").dimension, {(element, 1)})


@pytest.mark.parametrize(
    "text",
    [
        "mg/kgg", "mg kgg", "g mll-1", "mg/L x1000", "CFU/g thousands", "mg/kg milion", "% wv", "mg kilogram",
        "mg/kg ppm", "mg/kg ppn", "mg/L h", "J/g K", "W/m K", "mg/L as", "mg/kg of", "dw", "mg/kg dw-1", "100 g-1",
        "mg mmoll", "% percnt", "°C dw", "°Celcius", "Mg/KG", "Mmol/L", "PPT", "ΜG/L",
    ],
)  # fmt: skip
def test_a_slip_does_not_become_a_basis(text):
    with pytest.raises(UnitError):
        parse_unit(text)


@pytest.mark.parametrize(
    ("text", "readings"),
    [("MBQ/L", "mBq/L or MBq/L"), ("MIU/ML", "mIU/mL or MIU/mL"), ("MPA", "mPa or MPa"), ("UM", "µm or µM")],
)
def test_capitals_with_two_readings_are_refused_with_both(text, readings):
    with pytest.raises(UnitError, match=f"could mean {readings}"):
        parse_unit(text)


@pytest.mark.parametrize("pattern", ["{}", "{}/L", "mg/{}"])
def test_capitals_never_give_the_same_quantity_in_another_size(pattern):
    misread = set()
    for name in every_spelling():
        text = pattern.format(name)
        try:
            unit, in_capitals = parse_unit(text), parse_unit(text.replace("µ", "u").upper())
        except UnitError:
            continue
        if unit.dimension == in_capitals.dimension and unit.scale != in_capitals.scale:
            misread.add(name)
    assert misread <= {"mIU", "mUI", "mJ", "mW", "mN", "mΩ"}  # MIU, MJ and the rest are symbols as they stand


AMOUNTS = st.sampled_from(["ng", "µg", "mg", "g", "mmol", "meq"])
PORTIONS = st.sampled_from(["g", "kg", "100 g", "L", "100 mL", "m3"])
BASES = st.sampled_from(["{} N/{}", "{}/{} dw", "{}/{} as CaCO3", "{} TEQ/{} fat", "{} gallic acid/{} fresh weight"])


@settings(derandomize=True, max_examples=60, deadline=None)
@given(AMOUNTS, PORTIONS, BASES)
def test_a_basis_changes_no_size_and_is_written_so_that_it_reads_back(amount, portion, basis):
    unit, bare = parse_unit(basis.format(amount, portion)), parse_unit(f"{amount}/{portion}")
    assert conversion_factor(unit.bare, bare) == 1
    assert conversion_factor(parse_unit(str(Unit(unit.powers))), unit) == 1


def test_a_logarithm_has_no_true_zero():
    assert [has_true_zero(unit) for unit in ("log10 CFU/g", "dB(A)", "NTU", "mg/kg dw")] == [False, False, True, True]


@pytest.mark.parametrize(
    ("source", "target", "factor"),
    [("ppm (w/w)", "µg/kg", 1000), ("ppb w/w", "µg/kg", 1), ("Gew.-%", "g/kg", 10), ("USP Units/mg", "USP U/g", 1000)],
)
def test_units_as_certificates_write_them(source, target, factor):
    assert factor_between(source, target) == factor
