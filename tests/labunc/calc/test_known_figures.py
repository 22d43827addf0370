"""The shared arithmetic at its edges, against figures that are worked out without the product."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from labunc.calc.numerals import split_series
from labunc.calc.quantiles import t_density
from labunc.calc.refusal import Refusal
from labunc.calc.rounding import beside, significant
from labunc.calc.samples import Sample
from labunc.calc.units import factor_between, parse_unit
from tests.support.calculations import calculate


@pytest.mark.parametrize("dof", [1, 4, 30, None])
def test_the_density_of_students_t(dof):
    x = np.array([-3, 0, 0.5, 2])
    assert t_density(x, dof) == approx(stats.t.pdf(x, dof or np.inf))


@pytest.mark.parametrize(
    ("text", "entries"),
    [
        ("10 100.5", ["10", "100.5"]),
        ("1.5 2.5\n3.5", ["1.5", "2.5", "3.5"]),
        ("1 234,5\n2 345,6", ["1 234,5", "2 345,6"]),
    ],
)
def test_a_space_parts_numbers_unless_the_cells_show_that_it_groups_thousands(text, entries):
    assert split_series(text) == entries


def test_a_value_is_rounded_without_binary_noise_but_keeps_the_digits_that_its_uncertainty_supports():
    assert beside(1.15 * 3, 1.2) == "3.5"  # 3.45, which as a float is 3.4499999999999997
    assert beside(1.234567890123456, 1.2e-14) == "1.234567890123456"


@pytest.mark.parametrize("k", [0, -1, "2", True])
def test_a_positive_figure_is_a_number_above_zero(k):
    with pytest.raises(Refusal):
        calculate("weighted-mean", values=[1, 2], uncertainties=[0.5, 0.5], k=k)


@pytest.mark.parametrize(("unit", "other", "factor"), [("g (100 g)-1", "g/kg", 10), ("g N/m2", "mg N/dm2", 10)])
def test_units_as_journals_write_them(unit, other, factor):
    assert factor_between(unit, other) == factor


def test_a_mass_of_nitrogen_on_an_area_holds_no_newton():
    assert parse_unit("g/m2 N").dimension == parse_unit("g/m2").dimension


def test_a_count_may_be_large():
    # A binomial share of one half, in a million portions.
    answer = calculate("inhomogeneity", portions=10**6, fraction=0.5, level_1=1, level_2=0)
    assert answer.sd == approx(0.0005)


@pytest.mark.parametrize(
    ("prefixed", "unit", "factor"),
    [
        ("fg", "g", 1e-15),
        ("pg", "g", 1e-12),
        ("ng", "g", 1e-9),
        ("µg", "g", 1e-6),
        ("mg", "g", 1e-3),
        ("cL", "L", 1e-2),
        ("dL", "L", 1e-1),
        ("hPa", "Pa", 1e2),
        ("kPa", "Pa", 1e3),
        ("MPa", "Pa", 1e6),
        ("GPa", "Pa", 1e9),
    ],
)
def test_every_prefix_is_that_of_the_si(prefixed, unit, factor):
    assert float(factor_between(prefixed, unit)) == factor


def test_a_reference_condition_stays_on_a_unit_of_one_factor_or_of_two():
    assert factor_between("L at 20 °C", "mL at 20 °C") == 1000
    assert factor_between("g/m3 at 11 % O2", "mg/m3 at 11 % O2") == 1000


def test_whole_digits_are_written_out_up_to_ten():
    assert significant(1_234_567_891, 3) == "1234567891"


def test_a_stated_mean_of_zero_is_zero():
    assert Sample(mean=0, sd=0.5, n=4).summary().mean == 0


def test_counts_a_minute_are_a_sixtieth_of_counts_a_second():
    assert factor_between("count/s", "cpm") == 60
