from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from labunc.calc.refusal import Refusal
from proficiency.calc.combined import mean_squared_z
from proficiency.calc.record import OwnEntry, check_uncertainty, find_signals, score_entry


def dated(scores):
    return [(date(2024, 1, 1) + timedelta(day), z) for day, z in enumerate(scores)]


def signals(series):
    return [(signal.kind, signal.entries) for signal in find_signals(series)]


def test_an_entry_is_scored_as_typed():
    scores = score_entry(OwnEntry(result=1.4, assigned=1.1, sigma=0.1, robust_sd=0.16, participants=25, U=0.06))
    assert (scores.z, scores.rating) == (3, "unsatisfactory")
    assert (scores.u_assigned, scores.zeta) == pytest.approx((0.04, 6))


def test_an_entry_gets_the_scores_that_its_figures_allow():
    assert score_entry(OwnEntry(result=2, assigned=1, robust_sd=0.5)).z == 2
    scores = score_entry(OwnEntry(result=2, assigned=0, U=1))
    assert (scores.z, scores.zeta, scores.d_percent, scores.rating) == (None, None, None, "not-scored")
    with pytest.raises(Refusal, match="too far"):
        score_entry(OwnEntry(result=1e100, assigned=1, sigma=1e-300))


def test_spreads_in_percent_are_of_the_assigned_value():
    scores = score_entry(
        OwnEntry(result=-0.105, assigned=-0.07, sigma_percent=25, robust_sd_percent=20, participants=25)
    )
    assert (scores.z, scores.rating, scores.u_assigned) == (-2, "satisfactory", pytest.approx(0.0035))
    with pytest.raises(ValueError, match="not both"):
        OwnEntry(result=1, assigned=1, sigma=1, sigma_percent=1)
    with pytest.raises(ValueError, match="is zero"):
        OwnEntry(result=1, assigned=0, robust_sd_percent=1)


def test_zeta_is_rated_where_there_is_no_sigma():
    scores = score_entry(OwnEntry(result=11.5, assigned=10, U=0.6, u_assigned=0.4))
    assert (scores.z, scores.leading, scores.rating) == (None, 3, "unsatisfactory")


@pytest.mark.parametrize(
    ("scores", "expected"),
    [
        ([2, -2, 2.5, 0, 2.5], []),
        ([0, -3], [("action", [1])]),
        ([2.1, None, -2.9], [("two-warnings", [0, 2])]),
        ([3.5, 2.5], [("action", [0]), ("two-warnings", [0, 1])]),
        ([1] * 5 + [0] + [1] * 5 + [-1], []),
        ([1] + [-0.5] * 11, [("run", [1, 2, 3, 4, 5, 6])]),
    ],
)
def test_signals(scores, expected):
    assert signals(dated(scores)) == expected


def test_signals_follow_the_dates_and_not_the_order_of_entry():
    first, second, third = dated([2.5, 2.5, 0])
    assert signals([second, third, first]) == [("two-warnings", [2, 0])]


@given(st.lists(st.floats(-1, 4), max_size=30), st.floats(-4, 4))
def test_a_later_entry_leaves_earlier_signals_alone(scores, later):
    before = signals(dated(scores))
    assert signals(dated([*scores, later]))[: len(before)] == before


def test_an_uncertainty_is_too_small_only_beyond_chance():
    wide, narrow = (
        check_uncertainty([OwnEntry(result=result, assigned=200, U=U) for result in (220, 180) * 5]) for U in (32, 16)
    )
    assert (wide.rms_zeta, wide.critical) == pytest.approx((1.25, 1.8307**0.5), rel=1e-4)
    assert (wide.too_small, wide.outside, narrow.too_small, narrow.outside) == (False, 0, True, 10)
    assert check_uncertainty([OwnEntry(result=1, assigned=2)]) is None


def test_an_uncertain_assigned_value_is_not_held_against_the_laboratory():
    assert not check_uncertainty([OwnEntry(result=110, assigned=100, u_assigned=8, U=4)]).too_small


def test_mean_squared_z_counts_only_what_was_scored():
    combined = mean_squared_z([("A", 1), ("B", 4), ("C", None), ("A", -2), ("B", None)])
    assert {lab: (c.measurands, c.mean_squared_z, c.is_high) for lab, c in combined.items()} == {
        "A": (2, 2.5, False),
        "B": (1, 16, True),
    }


def test_signals_keep_the_words_under_which_they_were_signed_off():
    """A stored sign-off lapses when its signal's message changes."""
    raised = find_signals(dated([-3.456, 2.5, 0.1, 0.2, 0.3, 0.4, 0.5]))
    assert [signal.message for signal in raised] == [
        "The score, −3.46, is at or beyond ± 3.",
        "Two scores in a row, −3.46 and 2.50, are beyond ± 2.",
        "6 results in a row are above the assigned value.",
    ]
