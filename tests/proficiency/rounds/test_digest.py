"""The form in which a round's results are fingerprinted never changes."""

from decimal import Decimal
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

from proficiency.rounds.digest import results_as_text
from proficiency.rounds.scored_results import Line

IDS = {"pk": 1, "measurand": 2, "participant": 3}
SCORES = ("value", "d", "d_percent", "z", "z_prime", "zeta", "en")


def test_the_manuals_example():
    scores = dict.fromkeys(SCORES) | {"value": 3.15, "d": -0.0, "z": 1e-05}
    reported = {"lab": "L7", "values": ["3.10", "3.2"], "U": Decimal("0.40"), "k": None, "exclusion": ""}
    text = results_as_text([Line(**IDS, **reported, rating="satisfactory", **scores, levels_met=None)])
    assert f"    {text}\n" in (Path(__file__).parents[3] / "docs" / "rounds.md").read_text("utf-8")


texts = st.text(st.sampled_from("'\"\\\t\n\r aµ\x00\x7f\xa0\u202f\U000e0001") | st.characters(codec="utf-8"))
decimals = st.none() | st.decimals(allow_nan=False, allow_infinity=False)
fields = {"lab": texts, "values": st.lists(texts), "U": decimals, "k": decimals, "exclusion": texts}
fields |= {"rating": st.none() | texts} | dict.fromkeys(SCORES, st.none() | st.floats(allow_nan=False))
fields |= {"levels_met": st.none() | st.integers(0, 9)}


@given(st.lists(st.fixed_dictionaries(fields), max_size=3))
def test_it_is_the_form_that_the_first_release_hashed(results):
    def released(result):
        cells = [result[name] for name in fields]
        return repr([cell + 0.0 if isinstance(cell, float) else str(cell) for cell in cells])

    assert results_as_text(Line(**IDS, **result) for result in results) == "\n".join(map(released, results))
