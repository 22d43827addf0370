from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

sizes = st.sampled_from(["1e-99", "0.001", "1", "100", "9.9e99"])
figures = sizes | sizes.map("-{}".format) | st.just("0")
posts = st.fixed_dictionaries(
    {
        "value": figures | figures.map("<{}".format) | figures.map(">{}".format),
        "unit": st.sampled_from(["mg/kg", "fg/t", "%"]),
        "specification": st.sampled_from(["TWO", "LIKELY", None]),
    },
    optional={"U": sizes | st.just(0), "k": sizes, "recovery_percent": sizes, "method": st.just("ICP")},
)


def test_an_extreme_result_is_refused_or_can_be_read_shown_and_exported(specify, budget, post, row, pages):
    specify({"kind": "non-binary", "round_to_decimals": 20}, code="TWO", lower="-1e99", upper="1e-99")
    specify({"kind": "probability", "minimum": 0.95}, code="LIKELY", lower="0", upper="1")
    viewer, references, stored = pages("viewer"), iter(range(1000)), []

    @settings(max_examples=120, suppress_health_check=list(HealthCheck))
    @given(posts)
    def holds(fields):
        body = row(reference=f"R{next(references)}", **fields)
        first = post(body)
        assert first.status_code in (201, 400)
        if first.status_code == 201:
            assert post(body).content == first.content
            stored.append(first.json()["results"][0]["id"])

    holds()
    assert {viewer.get(f"/results/{pk}/").status_code for pk in stored[::4]} == {200}
    assert len(list(viewer.get("/results/export/").streaming_content)) == len(stored) + 2
