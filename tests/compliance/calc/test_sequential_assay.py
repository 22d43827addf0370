import pytest
from hypothesis import given
from hypothesis import strategies as st

from compliance.calc.sequential_assay import rsd_limits
from labunc.calc.refusal import Refusal
from labunc.calculations import CALCULATIONS

# Rapporti ISTISAN 03/18, tables 1 and 2, for 2 to 6 determinations.
TABLES = {
    101: ([0.11, 0.29, 0.42, 0.52, 0.60], [1.34, 0.95, 0.77, 0.67, 0.60]),
    101.5: ([0.17, 0.44, 0.63, 0.78, 0.90], [2.01, 1.42, 1.16, 1.01, 0.90]),
    102: ([0.22, 0.59, 0.85, 1.04, 1.20], [2.68, 1.90, 1.55, 1.34, 1.20]),
    102.5: ([0.28, 0.73, 1.05, 1.29, 1.50], [3.35, 2.37, 1.94, 1.68, 1.50]),
    103: ([0.33, 0.88, 1.26, 1.55, 1.80], [4.02, 2.85, 2.32, 2.01, 1.80]),
    110: ([0.33, 0.88, 1.26, 1.55, 1.80], [4.02, 2.85, 2.32, 2.01, 1.80]),
}


def assay(approach, values, **given):
    dossier = {"dossier": {"sd": 0.5, "n": 6}} if approach == 3 else {}
    return CALCULATIONS["sequential-assay"](
        {"approach": approach, "values": values, "lower": 99, "upper": 101, **dossier, **given}
    )


@pytest.mark.parametrize("upper", TABLES)
def test_the_limits_are_those_published(upper):
    assert [rsd_limits(upper, n) for n in range(2, 7)] == list(zip(*TABLES[upper], strict=True))


@pytest.mark.parametrize(
    ("approach", "values", "used", "conclusion"),
    [
        (1, [], 0, "Run 3 determinations, to make 3."),
        (2, [100], 0, "Run 1 more determination, to make 2."),
        (3, [98, 98.1, 98.2, 98], 3, "Run 2 more determinations, to make 6."),
    ],
)
def test_too_few_values_are_told_how_many_more_to_run(approach, values, used, conclusion):
    answer = assay(approach, values)
    assert (answer.outcome, answer.used, answer.conclusion, answer.warnings) == ("continue", used, conclusion, [])


def test_an_rsd_and_a_mean_exactly_on_their_limits_are_within():
    assert assay(1, [99.71, 100, 100.29], lower=100).outcome == "pass"
    assert assay(1, [99.05, 100, 100.95]).outcome == "continue"
    assert assay(1, [99.04, 100, 100.96]).outcome == "investigate-precision"


def test_a_product_goes_on_to_six_however_scattered():
    assert assay(3, [90, 100, 110]).outcome == "continue"
    assert assay(3, [90, 100, 110] * 2).outcome == "investigate-precision"


def test_the_path_gives_each_stage_in_words():
    assert assay(2, [99.6, 100.2, 99.9, 99.9]).path[1:] == [
        "After 3 determinations, the RSD of 0.3 % is above the maximum of 0.29 % but within the stop value of "
        "0.95 %, and the mean of 99.9 % is within the limits of 99 to 101 %. Go on.",
        "After 4 determinations, the RSD of 0.245 % is within the maximum of 0.42 %, and the mean of 99.9 % is "
        "within the limits of 99 to 101 %. Conforms.",
    ]


@given(st.sampled_from([1, 2, 3]), st.lists(st.integers(980, 1005).map(lambda n: n / 10), min_size=7, max_size=7))
def test_later_values_never_change_a_decision(approach, values):
    whole = assay(approach, values)
    assert [warning.code for warning in whole.warnings] == ["unused-values"]
    assert assay(approach, values[: whole.used]).outcome == whole.outcome != "continue"
    assert assay(approach, values[: whole.used - 1]).outcome == "continue"


@pytest.mark.parametrize(
    ("approach", "given", "path"),
    [
        (1, {"upper": 100}, "upper"),
        (3, {"dossier": None}, "dossier"),
        (True, {}, "approach"),
        (1, {"lower": 102}, "lower"),
    ],
)
def test_input_that_does_not_fit_the_approach_is_refused(approach, given, path):
    with pytest.raises(Refusal, match=f"^{path}:"):
        assay(approach, [100], **given)
