import io

import pytest

VALUES = [10.1, 9.9, 10.0, 10.2, 9.8, 10.05, 9.95, 10.15, 9.85, 10.0, 10.1, 9.9, 10.55, 100.4]
FIXED = {
    "method": "iso-13528",
    "assigned": {"method": "algorithm-a"},
    "sigma": {"method": "fixed", "value": 0.2},
}


class Driver:
    """One round, driven through the API by an analyst."""

    def __init__(self, api, work, pk):
        self.api, self.work, self.pk, self.client = api, work, pk, api("analyst")
        self.url, self.page = f"/api/v1/rounds/{pk}/", f"/rounds/{pk}/"

    def get(self, path=""):
        return self.client.get(self.url + path)

    def post(self, path, data=None):
        return self.client.post(f"{self.url}{path}/", data or {})

    def add(self, *results):
        response = self.post("results", {"results": list(results)})
        assert response.status_code == 200, response.text
        return response.json()

    def upload(self, text, **options):
        file = io.BytesIO(text.encode())
        return self.client.post(f"{self.url}import/", {"file": file, **options}, format="multipart")

    def listed(self, what, query=""):
        return self.client.get(f"/api/v1/{what}/?round={self.pk}&page_size=1000&{query}").json()["results"]

    def results(self, query=""):
        names = {measurand["id"]: measurand["name"] for measurand in self.listed("measurands")}
        return {(names[row["measurand"]], row["lab"]): row for row in self.listed("round-results", query)}

    def evaluate(self):
        assert self.post("evaluate").status_code == 202
        self.work()
        response = self.get("evaluation/")
        assert response.status_code == 200, response.text
        return response.json()

    def approve(self):
        self.evaluate()
        assert self.post("submit").status_code == 200
        assert self.api("qa").post(f"{self.url}approve/").status_code == 200

    def revised(self):
        return Driver(self.api, self.work, self.post("revise").json()["id"])

    def file(self, name):
        if (response := self.get(name)).status_code == 409:
            assert self.client.post(self.url + name).status_code == 202
            self.work()
            response = self.get(name)
        assert response.status_code == 200
        return response.content


@pytest.fixture
def new_round(api, work):
    scheme = api("analyst").post("/api/v1/schemes/", {"name": "Metals in rice"}).json()["id"]

    def make(**fields):
        made = api("analyst").post("/api/v1/rounds/", {"scheme": scheme, "title": "Spring", "scoring": FIXED} | fields)
        assert made.status_code == 201, made.text
        return Driver(api, work, made.json()["id"])

    return make


@pytest.fixture
def empty(new_round):
    return new_round()


@pytest.fixture
def lead(empty):
    """LAB-13 is questionable, and LAB-14 has slipped by a factor of ten."""
    rows = enumerate(VALUES, 1)
    empty.add(*({"lab": f"LAB-{n:02}", "measurand": "Lead", "unit": "mg/kg", "value": value} for n, value in rows))
    return empty


@pytest.fixture
def paired(empty):
    """Two items with duplicates and uncertainties, a limit, a gap, and a measurand that cannot be evaluated."""
    for item, shift in (("A", 0), ("B", 5)):
        for n, value in enumerate(VALUES, 1):
            values = [round(value + shift, 2), round(value + shift + 0.02 * (n % 4), 2)]
            empty.add({"lab": f"LAB-{n:02}", "measurand": "Lead", "item": item, "values": values, "U": 0.3})
    empty.add(
        {"lab": "LAB-15", "measurand": "Lead", "item": "A", "value": "<0.5"},
        {"lab": "LAB-15", "measurand": "Lead", "item": "B"},
        {"lab": "LAB-01", "measurand": "Tin", "item": "A", "value": 3},
    )
    return empty
