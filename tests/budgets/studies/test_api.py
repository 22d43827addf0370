import subprocess

import pytest

from tests.support.servers import program

URL = "/api/v1/studies/"
BODY = {
    "title": "Three days",
    "method": "m-1",
    "calculation": "precision",
    "input": {"groups": [[1.0, 1.2], [9.9], [1.1, 1.5]]},
    "exclusions": [{"path": "groups.1.0", "reason": "Wrong sample"}],
}


def test_a_study_keeps_its_excluded_values(api, method):
    answer = api("analyst").post(URL, BODY)
    assert answer.status_code == 201
    saved = answer.json()
    assert saved["input"] == BODY["input"] and saved["method"] == "M-1"
    assert saved["exclusions"] == [{"path": "groups.1.0", "value": 9.9, "reason": "Wrong sample"}]
    assert saved["result"]["mean"] == 1.2 and len(saved["result"]["groups"]) == 2
    pdf = api("viewer").get(f"{URL}{saved['id']}/report.pdf").content
    text = subprocess.run([program("pdftotext"), "-", "-"], input=pdf, capture_output=True).stdout.decode()
    assert "9.9" in text and "Excluded: Wrong sample" in text and "Repeatability limit" in text


@pytest.mark.parametrize(
    ("change", "path"),
    [
        ({"calculation": "risk"}, "calculation"),
        ({"method": "none"}, "method"),
        ({"unit": "furlong"}, "unit"),
        ({"input": [1]}, "input"),
        ({"input": {"groups": [[1, "x"], [2, 3]]}}, "input.groups.0.1"),
        ({"exclusions": "all"}, "exclusions"),
        ({"exclusions": [{"path": "groups.1.0", "reason": " "}]}, "exclusions.0.reason"),
        ({"exclusions": [{"path": "groups.1.7", "reason": "?"}]}, "exclusions.0.path"),
        ({"exclusions": [{"path": "groups.1.0", "reason": "?", "value": 9}]}, "exclusions.0.value"),
        ({"exclusions": BODY["exclusions"] * 2}, "exclusions.1.path"),
    ],
)
def test_bad_input_is_refused_by_field(api, method, change, path):
    answer = api("analyst").post(URL, BODY | change)
    assert answer.status_code == 400
    assert [error["path"] for error in answer.json()["errors"]] == [path]


def test_a_change_needs_the_right_and_a_reason(api, study):
    url = f"{URL}{study('describe').pk}/"
    assert api("viewer").patch(url, {"title": "New", "reason": "Clearer"}).status_code == 403
    assert api("analyst").patch(url, {"title": "New"}).json()["errors"][0]["path"] == "reason"
    other_kind = {"calculation": "outliers", "input": {"values": [1, 2, 4], "test": "dixon"}, "reason": "Why not"}
    assert api("analyst").patch(url, other_kind).status_code == 400
    assert api("analyst").patch(url, {"input": {"values": [1, 3]}, "reason": "Typo"}).json()["result"]["mean"] == 2
    api("analyst").post(f"{url}retire/", {})
    assert api("analyst").patch(url, {"title": "New", "reason": "Clearer"}).status_code == 409
    assert api("viewer").get(f"{URL}{10**30}/report.pdf").status_code == 404
