from decimal import Decimal

import pytest

from labunc.tables import Censored, Column, read_table, threshold_of

BELOW_LOD = ("ND", "n.d.", "N. D.", "n/d", "Not  Detected", "BDL", "<DL", "< lod", "<MDL", "≤LOD", "не виявлено")
BELOW_LOQ = ("BLQ", "bql", "<LOQ", "< L.O.Q.", "<RL", "<QL", "NQ", "n.q.", "below LOQ", "<LLOQ", "＜LOQ")
RESULT = [Column("value", "Result", "result")]


@pytest.mark.parametrize(
    ("texts", "threshold"),
    [(BELOW_LOD, "LOD"), (BELOW_LOQ, "LOQ"), (("", "<0.01", "LOQ", ">LOQ", "detected", "n/a", "no", "and"), None)],
)
def test_words_name_their_threshold(texts, threshold):
    assert {text: threshold_of(text) for text in texts} == dict.fromkeys(texts, threshold)


def test_a_result_cell_keeps_words_for_a_bound():
    words = (*BELOW_LOD, *BELOW_LOQ)
    reading = read_table("Sample\tResult\n" + "".join(f"S1\t{text}\n" for text in words), RESULT).clean()
    assert reading.values("value") == [Censored(text, "<") for text in words]


def test_a_result_cell_keeps_each_sign():
    reading = read_table("Result\n≤1\n<= 1\n≥1\n>=1\n", RESULT).clean()
    assert [(bound.relation, bound.limit) for bound in reading.values("value")] == [
        (relation, Decimal(1)) for relation in "≤≤≥≥"
    ]
