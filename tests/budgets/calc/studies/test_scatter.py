"""The studies that answer "how precise?"."""

import numpy as np
from pytest import approx
from scipy import stats

A, B, C = [9.8, 10.1, 10.4, 9.9, 10.0], [10.6, 10.2, 10.9, 10.4], [7.0, 12.5, 15.1, 9.2, 11.0, 4.4]


def test_a_one_sided_interval_has_both_ends(run):
    assert run("describe", values=A, sides=1).interval == approx(stats.t.interval(0.9, 4, np.mean(A), stats.sem(A)))


def test_a_zero_mean_has_no_rsd(run, codes):
    result = run("describe", values=[0.1, 0.2, -0.3])
    assert (result.rsd_percent, codes(result)) == (None, ["zero-mean"])


def test_a_value_without_a_logarithm_is_named(refused):
    assert refused("describe", values=[1, 0, 2], log=True) == "values.1"


def test_the_outlier_conclusion_states_dixons_doubled_risk(run):
    assert "10 %, twice the nominal 5 %" in run("outliers", values=A, test="three-s").conclusion


def test_bartlett_agrees_with_scipy(run):
    result = run("pool", groups=[{"values": values} for values in (A, B, C)])
    assert result.bartlett.corrected == approx(stats.bartlett(A, B, C).statistic)
    assert (result.homogeneous, result.mean) == (False, approx(np.mean(A + B + C)))


def test_a_zero_sd_is_pooled_as_a_share_of_the_resolution(run, refused):
    groups = [{"values": [0.3, 0.3, 0.3]}, {"sd": 0.041, "n": 3}]
    result = run("pool", groups=groups, resolution=0.1)
    assert (result.sd, result.bartlett.statistic, result.mean) == (0.041, 0, None)
    assert refused("pool", groups=groups) == "resolution"


def test_duplicates_of_negative_results_have_positive_rsds(run):
    pairs = np.array([A[:4], B]).T
    above, below = (run("duplicates", pairs=(sign * pairs).tolist()) for sign in (1, -1))
    assert (below.rsd_percent, below.rsd_range_percent) == (above.rsd_percent, above.rsd_range_percent)


def test_a_pair_of_blanks_leaves_only_the_absolute_sd(run):
    result = run("duplicates", pairs=[[0, 0], [1, 3]])
    assert (result.sd, result.rsd_percent) == (approx(1), None)


def test_sorted_pairs_warn(run, codes):
    assert codes(run("duplicates", pairs=[[x, x + 1] for x in C])) == ["ordered-pairs"]


def test_a_negative_variance_between_groups_is_zero(run, codes):
    result = run("precision", groups=[[1, 5], [2, 4.2]])
    assert (result.between_sd, result.total_sd, result.total_dof) == (0, result.repeatability_sd, 2)
    assert codes(result) == ["negative-variance"]


def test_identical_replicates_have_no_f_or_k(run):
    result = run("precision", groups=[[1, 1], [2, 2], [3, 3]])
    assert (result.f, result.mandel_k, result.cochran, result.total_sd) == (None, None, None, 1)


def test_groups_that_stand_out_are_flagged_and_kept(run):
    groups = [[10.0, 10.1], [10.1, 10.2], [9.9, 10.0], [8.0, 12.0], [20.0, 20.1]]
    result = run("precision", groups=groups)
    assert (result.cochran.group, result.cochran.flag) == (4, "outlier")
    assert (result.grubbs.group, result.grubbs.flag) == (5, "outlier")
    assert result.mean == approx(np.mean(groups))


def test_precision_needs_replicates(refused):
    assert refused("precision", groups=[[1], [2]]) == "groups"


def test_a_negative_sampling_variance_is_zero(run):
    result = run("sampling", targets=[[-9, -11, -11, -9], [-19, -21, -21, -19]])
    assert (result.sampling_sd, result.U_percent) == (0, approx(200 * 2**0.5 / 15))
