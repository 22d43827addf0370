import numpy as np
import pytest
from pytest import approx

from labunc.calc.refusal import Refusal
from labunc.calc.samples import Sample, summarise
from labunc.calc.validation import validate


def test_statistics_agree_with_numpy():
    values = np.random.default_rng(1).normal(-5, 2, 50)
    sample = summarise(values.tolist())
    assert (sample.mean, sample.sd) == approx((values.mean(), values.std(ddof=1)))
    assert sample.rsd_percent == approx(-100 * sample.sd / sample.mean)


def test_a_large_offset_costs_no_digits():
    assert summarise([1000000000.001, 1000000000.002, 1000000000.003]).sd == 0.001


def test_a_tiny_scatter_does_not_underflow():
    assert summarise([1e-200, 2e-200, 3e-200]).sd == 1e-200


def test_zero_is_exactly_zero():
    assert summarise([0.1] * 7).sd == 0
    assert summarise([0.1, 0.2, -0.3]).rsd_percent is None


def test_both_forms_of_a_sample_agree():
    assert Sample(values=[1, 2, 3]).summary() == Sample(mean=2, sd=1, n=3).summary()


@pytest.mark.parametrize(
    ("given", "path"),
    [
        ({}, "values"),
        ({"values": [1]}, "values"),
        ({"values": [1, 2], "sd": 1}, "sd"),
        ({"sd": 1, "n": 3}, "mean"),
        ({"mean": 1, "sd": 1, "n": 1}, "n"),
    ],
)
def test_an_incomplete_or_doubled_sample_is_refused(given, path):
    with pytest.raises(Refusal, match=f"^{path}:"):
        validate(Sample, given)
