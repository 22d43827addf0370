"""A LIMS's slips, as short stories with their right endings. Each has a laboratory of its own."""

import json
from pathlib import Path

import pytest

from labunc.calc.cases import compare

STORIES = json.loads(Path(__file__).with_name("stories.json").read_text("utf-8"))
METHOD = {"title": "Metals", "unit": "mg/kg", "lod": 0.002, "loq": 0.005, "range_low": 0.005, "range_high": 20}
BUDGETS = [{"kind": "stated", "document": {"U": 20}}]
LEAD = {"analyte": "Lead", "unit": "mg/kg"}
SPECIFICATION = {"name": "Milk", "rule": "ilac-g8-four-outcomes", "limits": [LEAD | {"upper": "0.020"}]}


class Laboratory:
    def __init__(self, api, story):
        self.api, self.posts, self.last = api, 0, None
        self.create("analyst", "methods/", METHOD | story.get("method", {}) | {"code": "M"})
        for budget in story.get("budgets", BUDGETS):
            pk = self.create("analyst", "budgets/", budget | {"title": "Budget", "method": "M"})["id"]
            self.create("analyst", f"budgets/{pk}/submit/", {})
            self.create("qa", f"budgets/{pk}/approve/", {})
        written = SPECIFICATION | story.get("specification", {}) | {"code": "SPEC"}
        self.specification = self.create("qa", "specifications/", written)["id"]

    def create(self, role, path, body):
        response = self.api(role).post(f"/api/v1/{path}", body)
        assert response.status_code in (200, 201), response.json()
        return response.json()

    def take(self, step):
        """The status, and the result or conclusion."""
        client = self.api(step.get("as", "lims"))
        if "new_limits" in step:
            changes = {"limits": step["new_limits"], "reason": "New law"}
            return self.api("qa").patch(f"/api/v1/specifications/{self.specification}/", changes).status_code, {}
        if "conclusion" in step:
            response = client.get("/api/v1/results/conclusion/", {"sample": "S1"})
            return response.status_code, response.json()
        path, body = self.request(step)
        response = client.post(f"/api/v1/results/{path}", body)
        if response.status_code < 300:
            [self.last] = response.json()["results"]
            return response.status_code, self.last
        return response.status_code, response.json()

    def request(self, step):
        if "action" in step:
            return f"{self.last['id']}/{step['action']}/", {"reason": "Checked against the raw data"}
        if "amend" in step:
            path = "amend/" if step.get("by_reference") else f"{self.last['id']}/amend/"
            return path, {"reference": self.last["reference"], "reason": "Recalculated"} | step["amend"]
        self.posts += 1
        row = LEAD | {"reference": f"R{self.posts}", "sample": "S1", "method": "M", "specification": "SPEC"}
        row |= step["post"]
        if row["sample"] == "(lower case)":
            row["sample"] = "s1"
        return "", {name: value for name, value in row.items() if value is not None}


@pytest.mark.parametrize("story", STORIES, ids=lambda story: story["id"])
def test_a_story_ends_as_it_should(api, story):
    laboratory = Laboratory(api, story)
    for step in story["steps"]:
        status, answer = laboratory.take(step)
        expected = step["expect"]
        if isinstance(expected, int):
            assert status == expected, answer
            continue
        assert status in (200, 201), answer
        if expected == "held":
            assert answer["doubts"] and answer["verdict"] not in ("pass", "conditional-pass"), answer
        else:
            assert [one for one in compare(expected, answer, 1e-6) if not one.agrees] == []
