"""The studies that answer "is there a difference or a bias?"."""

import pytest
from pytest import approx
from scipy import stats

from budgets.calc.studies.glassware_verification import water_density

A = [9.8, 10.1, 10.4, 9.9, 10.0]


@pytest.mark.parametrize(("b", "differ"), [([10.6, 10.2, 10.9], False), ([7.0, 12.5, 15.1, 19.2], True)])
def test_compare_agrees_with_scipy(run, b, differ):
    result, test = (
        run("compare", a={"values": A}, b={"values": b}),
        stats.ttest_ind(A, b, equal_var=not differ),
    )
    assert result.variances_differ is differ
    assert (result.t, result.dof) == approx((abs(test.statistic), test.df))
    assert result.interval == approx(list(test.confidence_interval()))


def test_compare_needs_scatter_in_one_series(run, refused):
    flat = {"values": [10, 10, 10]}
    result = run("compare", a=flat, b={"values": A})
    assert (result.f, result.variances_differ, result.dof) == (None, True, 4)
    assert refused("compare", a=flat, b=flat) == "a"


@pytest.mark.parametrize(("mean", "matters"), [(100.512, False), (100.513, True), (99.488, False)])
def test_a_bias_at_the_practical_limit_does_not_matter(run, mean, matters):
    sample = {"mean": mean, "sd": 0.1, "n": 5}
    result = run("bias", sample=sample, reference=100, max_uncertainty_percent=1.6, u_percent=1.536)
    assert (result.practically_significant, result.negligible) == (matters, not matters)


def test_bias_against_a_negative_reference_agrees_with_scipy(run):
    values = [-value for value in A]
    result = run("bias", sample={"values": values}, reference=-9.5)
    assert result.t == approx(abs(stats.ttest_1samp(values, -9.5).statistic))
    assert result.u_recovery > 0


def test_bias_needs_a_reference_and_some_uncertainty(refused):
    assert refused("bias", sample={"values": A}, reference=0) == "reference"
    assert refused("bias", sample={"values": [1, 1]}, reference=2) == "sample"


def test_a_weighted_mean_of_discordant_values_warns(run, codes):
    given = {"values": [10, 11], "uncertainties": [0.4, 0.4]}
    assert codes(run("weighted-mean", **given)) == []
    assert codes(run("weighted-mean", **given, k=2)) == ["values-disagree"]


def test_water_density_has_its_check_values():
    assert [water_density(20), water_density(25)] == approx([0.9982067, 0.9970470], abs=1e-7)


@pytest.mark.parametrize(("temperature", "z"), [(15, 1.0020), (20, 1.0029), (25, 1.0040), (30, 1.0054)])
def test_weighings_are_corrected_for_buoyancy_and_expansion(run, temperature, z):
    given = {"points": [{"nominal": 1, "masses": [1, 1]}], "tolerance": 1, "temperature": temperature}
    rigid = run("glassware-verification", **given, expansion=0).volume_per_gram
    assert rigid == approx(z, abs=6e-5)
    assert run("glassware-verification", **given).volumes == approx([rigid * (1 - 9.9e-6 * (temperature - 20))])


def test_a_deviation_equal_to_the_tolerance_is_within_it(run):
    points = [{"nominal": 1000, "masses": [1000.09, 1000.11]}]
    result = run("glassware-verification", points=points, tolerance=0.1, density=1)
    assert (result.within_tolerance, result.procedure_adequate) == (True, False)


@pytest.mark.parametrize("given", [{}, {"density": 1, "temperature": 20}, {"density": 998.2}])
def test_glassware_needs_one_sensible_conversion(refused, given):
    points = [{"nominal": 1, "masses": [1, 1.01]}]
    assert refused("glassware-verification", points=points, tolerance=1, **given) == "density"
