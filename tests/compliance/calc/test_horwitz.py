import pytest

from compliance.calc.horwitz import horwitz_sd, thompson_sd
from labunc.calc.refusal import Refusal


@pytest.mark.parametrize(
    ("value", "unit"), [(1, "mg/kg"), (1, "ppm"), (1000, "µg/kg"), (1e-4, "%"), (0.1, "mg/100 g"), (1e-6, "g/g")]
)
def test_one_part_per_million_has_an_rsd_of_16_percent_in_any_unit(value, unit):
    assert horwitz_sd(value, unit) / value == pytest.approx(0.15997, rel=1e-4)


@pytest.mark.parametrize(
    ("value", "unit", "expected"),
    [
        (119.9, "µg/kg", 0.22 * 119.9),
        (120, "µg/kg", 0.02 * 1.2e-7**0.8495 * 1e9),
        (13.8, "%", 0.02 * 0.138**0.8495 * 100),
        (25, "% m/m", 0.5),
    ],
)
def test_thompson_changes_curve_beyond_its_two_levels(value, unit, expected):
    assert thompson_sd(value, unit) == pytest.approx(expected)


@pytest.mark.parametrize("sd", [horwitz_sd, thompson_sd])
@pytest.mark.parametrize(
    ("value", "unit"),
    [(1, unit) for unit in ("mg/L", "% v/v", "mL/L", "mmol/mol", "mg", "1", "", None, "furlong")]
    + [(0, "%"), (-1, "%"), (101, "%"), (5e-324, "ppb")],
)
def test_what_is_not_a_mass_fraction_is_refused(sd, value, unit):
    with pytest.raises(Refusal) as caught:
        sd(value, unit)
    assert caught.value.faults[0].path == "unit"
