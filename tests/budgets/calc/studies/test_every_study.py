"""What holds for all studies alike."""

import json
import re
from typing import get_args

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import BaseModel

from labunc.calc.refusal import Refusal
from labunc.calc.schema import Notice
from labunc.calculations import CALCULATIONS, all_cases

STUDIES = [name for name, found in CALCULATIONS.items() if ".studies." in found.function.__module__]
EXTREMES = [0.0, 5e-324, 1e-300, 1e-160, 1e-9, 0.5, 1 - 2**-53, 1.0, 1e9, 1e100, -1.0, -1e100]
# Optional fields that no worked case has.
OPTIONS = {
    "calibration": {"x": [1, 1, 2, 3], "y": [1, 2, 3, 5], "weights": [1, 2, 3, 4], "readings": [2]},
    "pool": {"groups": [{"values": [1, 1]}, {"values": [1, 2, 4]}], "resolution": 1, "confidence": 0.9},
    "outliers": {"values": [1, 2, 3, 50], "test": "grubbs", "resolution": 0.1, "confidence": 0.9},
}
INPUTS = [*((case.calculation, case.input) for case in all_cases()), *OPTIONS.items()]


def distorted(value, change):
    match value:
        case dict():
            return {key: distorted(item, change) for key, item in value.items()}
        case list():
            return [distorted(item, change) for item in value]
        case float() | int() if not isinstance(value, bool):
            return change(value)
    return value


def answer_or_refusal(name, data):
    try:
        answer = CALCULATIONS[name](data)
    except Refusal:
        return
    json.dumps(answer.model_dump(), allow_nan=False)
    assert not re.search(r"\b(nan|inf|infinity)\b", answer.conclusion, re.IGNORECASE)


@pytest.mark.parametrize("name", STUDIES)
@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(random=st.randoms(use_true_random=True))
def test_extreme_input_is_answered_or_refused(name, random):
    _, data = random.choice([entry for entry in INPUTS if entry[0] == name])
    share, extreme = random.choice([0.05, 0.3, 1]), random.choice(EXTREMES)
    way = random.choice([lambda _: extreme, lambda _: random.choice(EXTREMES), lambda old: old * extreme])
    answer_or_refusal(name, distorted(data, lambda old: way(old) if random.random() < share else old))


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(st.text("CHOl()[]0129₂.·,/½ \n²", max_size=10))
def test_any_formula_is_answered_or_refused(formula):
    answer_or_refusal("molar-mass", {"formula": formula})


def unlabelled(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel) and annotation is not Notice:
        for name, field in annotation.model_fields.items():
            if not field.title:
                yield f"{annotation.__name__}.{name}"
            yield from unlabelled(field.annotation)
    for argument in get_args(annotation):
        yield from unlabelled(argument)


@pytest.mark.parametrize("name", STUDIES)
def test_every_field_has_a_label(name):
    assert [*unlabelled(CALCULATIONS[name].given), *unlabelled(CALCULATIONS[name].answer)] == []
