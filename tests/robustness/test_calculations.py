import json
import re

import pytest

from labunc.calc.refusal import Refusal
from labunc.calculations import CALCULATIONS, all_cases
from labunc.cli.text import as_text
from tests.robustness.mutations import EFFORT, dice, mutated

CASES = all_cases()
NOT_A_NUMBER = re.compile(r"\b(nan|inf|Infinity)\b")


class Enough(Exception):
    """A simulation is followed for one block of trials."""


def stop_early(fraction):
    if 0 < fraction < 0.5:
        raise Enough


@pytest.mark.parametrize("name", CALCULATIONS)
def test_a_spoilt_worked_case_gives_finite_figures_or_a_refusal(name):
    rng, failures = dice(name), {}
    inputs = [case.input for case in CASES if case.calculation == name]
    for _ in range(25 * EFFORT):
        data = rng.choice(inputs)
        data = mutated(data | {"trials": 10_000, "digits": None} if name == "monte-carlo" else data, rng)
        try:
            answer = CALCULATIONS[name](data, stop_early)
            assert not (found := NOT_A_NUMBER.search(answer.model_dump_json() + as_text(answer))), found
        except (Refusal, Enough):
            continue
        except Exception as error:
            failures.setdefault(repr(error)[:80], json.dumps(data)[:600])
    assert not failures, "\n".join(f"{error} from {data}" for error, data in failures.items())
