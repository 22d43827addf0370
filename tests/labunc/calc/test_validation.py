import pytest

from budgets.calc.budget.document import Input
from labunc.calc.refusal import Refusal
from labunc.calc.validation import validate
from labunc.calculations import CALCULATIONS


def faults(**fields):
    with pytest.raises(Refusal) as caught:
        validate(Input, {"symbol": "a", "value": 1} | fields)
    return dict(caught.value.faults)


def test_paths_follow_the_data_and_not_the_union():
    found = faults(components=[{"kind": "standard", "u": 1}, {"kind": "rectangular", "halfwidth": 1}])
    assert found == {
        "components.1.half_width": "This is required.",
        "components.1.halfwidth": "There is no field “halfwidth”. Did you mean “half_width”?",
    }


def test_a_validator_names_a_field_of_its_own_model():
    assert list(faults(components=[{"kind": "expanded", "U": 1}])) == ["components.0.k"]


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (True, "number"),
        ("1.5", "not as text"),
        ("abc", "not a number"),
        (float("nan"), "finite"),
        (1e200, "too large"),
    ],
)
def test_only_a_number_is_a_number(value, cause):
    assert cause in faults(value=value)["value"]


@pytest.mark.parametrize("name", ["a\0b", "\ud800"])
def test_text_that_cannot_be_stored_is_refused(name):
    assert list(faults(name=name)) == ["name"]


def test_a_count_may_be_written_with_a_point():
    assert CALCULATIONS["system-suitability"]({"n": 6.0, "upper": 102}).max_rsd_percent == pytest.approx(
        0.85, abs=0.005
    )
