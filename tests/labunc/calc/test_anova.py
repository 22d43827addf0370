from pytest import approx
from scipy import stats

from labunc.calc import anova
from labunc.calc.samples import summarise


def test_f_agrees_with_scipy_for_unequal_groups():
    groups = [[1.2, 1.5, 1.1], [2.0], [1.7, 1.9], [1.0, 1.4, 1.3, 1.6]]
    assert anova.one_way([summarise(g) for g in groups]).f == approx(stats.f_oneway(*groups).statistic)


def test_critical_values_are_the_tabled_ones():
    assert anova.mandel_h_critical(10, 0.99) == approx(2.18, abs=0.005)
    assert anova.mandel_h_critical(10, 0.95) == approx(1.80, abs=0.005)
    assert anova.mandel_k_critical(10, 2, 0.99) == approx(2.32, abs=0.005)
    assert anova.cochran_critical(10, 2, 0.95) == approx(0.602, abs=0.0005)


def test_means_that_tie_as_typed_have_no_h():
    assert anova.mandel_h([summarise([0.1, 0.2]), summarise([0.0, 0.3])]) is None


def test_a_single_value_has_no_k():
    assert anova.mandel_k([summarise([1, 2]), summarise([3])]) == [1, None]
