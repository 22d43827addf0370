import pytest
from django.core.management import call_command

from labunc.calculations import CALCULATIONS

URL = "/api/v1/calculations/molar-mass/"


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        (b"{", 400, "not JSON"),
        (b"[]", 400, "object"),
        (b"", 400, "formula"),
        (b'{"formula": NaN}', 400, "finite"),
        (b'{"formula": 1e999}', 400, "finite"),
        (b'{"formula": "a\\u0000"}', 400, "NUL"),
        (b'{"formula": "C", "formula": "H"}', 400, "twice"),
        (b'{"formula": "\xb5"}', 400, "UTF-8"),
        (b"[" * 100_000, 400, "nested"),
        (b" " * (21 * 2**20), 413, "20 MB"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_every_bad_body_gets_a_problem(api, body, status, cause):
    answer = api("lims").generic("POST", URL, body, "application/json")
    assert (answer.status_code, answer["Content-Type"]) == (status, "application/problem+json")
    assert cause in answer.json()["detail"]


def test_other_errors_have_the_same_shape(api, client):
    answers = [client.post(URL), api("lims").get("/api/v1/budgets/"), api("qa").post("/api/v1/calculations/x/")]
    answers += [api("qa").get(URL), api("qa").post(URL, "x", content_type="text/plain")]
    assert [answer.json()["status"] for answer in answers] == [401, 403, 404, 405, 415]
    assert {tuple(answer.json()) for answer in answers} == {("type", "title", "status", "detail", "errors")}
    assert answers[0]["WWW-Authenticate"] == "Bearer"
    assert "Authorization: Bearer" in answers[0].json()["detail"]
    assert "Content-Type: application/json" in answers[-1].json()["detail"]


def test_a_post_without_the_last_slash_is_refused_rather_than_turned_into_a_get(api):
    answer = api("lims").post("/api/v1/results", {})
    assert (answer.status_code, "needs a slash" in answer.json()["detail"]) == (404, True)
    assert "slash" not in api("lims").post("/api/v1/nothing", {}).json()["detail"]
    assert api("lims").get("/api/v1/results")["Location"] == "/api/v1/results/"


def test_the_schema_is_valid_and_describes_every_calculation(db, client, tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", file=tmp_path / "schema.yaml")
    schema = client.get("/api/schema/?format=json").json()
    for name, calculation in CALCULATIONS.items():
        body = schema["paths"][f"/api/v1/calculations/{name}/"]["post"]["requestBody"]["content"]["application/json"]
        described = schema["components"]["schemas"][body["schema"]["$ref"].rpartition("/")[2]]
        assert described["properties"].keys() == calculation.given.model_fields.keys()
    assert client.get("/api/docs/").status_code == 200
