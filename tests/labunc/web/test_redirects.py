"""A post gets its own answer or a refusal: never a redirect to something else."""

import pytest

from compliance.models import Result
from tests.support.lims import batch

ADDRESS = "https://labunc.example.org"


@pytest.fixture
def https(settings):
    settings.PUBLIC_URL = ADDRESS
    settings.HTTPS = settings.SECURE_SSL_REDIRECT = True
    settings.SECURE_SSL_HOST = "labunc.example.org"
    settings.SECURE_REDIRECT_EXEMPT = [r"^healthz/$"]


def test_a_post_over_http_does_not_get_another_samples_answer(https, api):
    lims = api("lims")
    assert lims.post("/api/v1/results/", batch("other", 1), secure=True).status_code == 201
    answer = lims.post("/api/v1/results/", batch("mine", 1), follow=True)
    assert (answer.status_code, answer["Content-Type"]) == (400, "application/problem+json")
    assert f"{ADDRESS}/api/v1/results/" in answer.json()["detail"]
    assert [result.sample for result in Result.objects.all()] == ["other"]


@pytest.mark.parametrize("method", ["OPTIONS", "POST", "PUT", "PATCH", "DELETE"])
@pytest.mark.parametrize("path", ["/api/v1/results/", "/api/v1/results", "/api/schema/"])
def test_a_change_in_the_api_is_refused_over_http(https, client, method, path):
    assert client.generic(method, path).status_code == 400


def test_a_form_is_refused_over_http(https, client):
    answer = client.post("/sign-in/", {"username": "qa"})
    assert (answer.status_code, f"{ADDRESS}/sign-in/" in answer.text) == (400, True)


@pytest.mark.parametrize("path", ["/", "/results/?sample=S-17", "/api/docs/", "/api/v1/results/?reference=L-1"])
def test_a_reader_is_sent_to_https(https, client, path):
    assert client.get(path)["Location"] == ADDRESS + path


def test_the_health_check_needs_no_https(https, db, client):
    assert client.get("/healthz/").status_code == 200


def test_a_program_reads_without_the_last_slash(api):
    lims = api("lims")
    lims.post("/api/v1/results/", batch("S1", 1) + batch("S2", 1))
    answer = lims.get("/api/v1/results?sample=S1", follow=True)
    assert answer.status_code == 200
    assert [result["sample"] for result in answer.json()["results"]] == ["S1"]


@pytest.mark.parametrize("method", ["POST", "PUT", "PATCH", "DELETE"])
@pytest.mark.parametrize("path", ["/api/v1/results", "/results"])
def test_a_change_without_the_last_slash_is_refused(pages, method, path):
    assert pages("qa").generic(method, path).status_code == 404


def test_a_person_is_sent_to_the_address_with_the_slash(pages):
    assert pages("qa").get("/results")["Location"] == "/results/"


def test_only_a_person_opening_a_page_is_sent_to_sign_in(db, client):
    assert client.get("/results/")["Location"] == "/sign-in/?next=/results/"
    assert client.get("/results/", headers={"Authorization": "Bearer token"}).status_code == 401
    answer = client.post("/results/", batch("S1"), content_type="application/json")
    assert (answer.status_code, "nothing was saved" in answer.text) == (401, True)
