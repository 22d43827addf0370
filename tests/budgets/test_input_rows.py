import pytest

from budgets.display.input_rows import cited, input_value, joining_labels
from labunc.laboratory.preferences import PREFERENCES, Preferences


@pytest.mark.parametrize(
    ("value", "u", "shown"),
    [(100.28, 5, "100.28"), (0.1 + 0.2, 0.01, "0.3"), (2.816 / 3, 0.00835, "0.93867"), (2 / 3, 0, "0.66666667")],
)
def test_only_a_computed_value_is_cut_to_its_uncertainty(value, u, shown):
    assert input_value(value, u) == shown


def test_a_label_joins_nothing_until_it_is_used_twice():
    inputs = [{"components": [{"shared": label}, {"shared": ""}]} for label in ("pipette", "flask", "pipette")]
    assert joining_labels(inputs) == {"pipette"}


def test_a_source_follows_the_laboratory_only_where_the_register_wrote_it():
    token = PREFERENCES.set(Preferences(",", "%d/%m/%Y"))
    try:
        assert cited("certificate 7.1 of 2026-08-21") == "certificate 7.1 of 21/08/2026"
        assert cited("Water, 0.00021 per K, in a room within ± 2.5 K").count(",") == 4
        assert cited("Clause 7.8 of 2026-99-99") == "Clause 7.8 of 2026-99-99"
    finally:
        PREFERENCES.reset(token)
