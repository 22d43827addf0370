import pytest

from labunc.calc.refusal import Refusal
from labunc.records.documents import MAX_DEPTH, read_json


@pytest.mark.parametrize("leaf", [b'"text"', b"1", b"null"])
@pytest.mark.parametrize(("opening", "closing"), [(b'{"a":', b"}"), (b"[", b"]")])
def test_the_limit_of_depth_is_the_same_for_every_kind_of_value(opening, leaf, closing):
    assert read_json(opening * MAX_DEPTH + leaf + closing * MAX_DEPTH)
    with pytest.raises(Refusal, match="levels deep"):
        read_json(opening * (MAX_DEPTH + 1) + leaf + closing * (MAX_DEPTH + 1))
