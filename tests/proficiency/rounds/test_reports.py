import io
import zipfile

import pytest

from labunc.tables import Options, read_grid
from proficiency.rounds.display import words
from proficiency.rounds.reports import full, personal
from tests.support.reports import pdf_text


def test_the_full_report_is_a_draft_until_approved(paired):
    paired.client.patch(f"/api/v1/participants/{paired.listed('participants')[0]['id']}/", {"name": "North site"})
    paired.evaluate()
    assert "DRAFT" in pdf_text(paired.file("report.pdf"))
    paired.approve()
    text = pdf_text(paired.file("report.pdf"))
    assert paired.get().json()["fingerprint"] in text
    for expected in ("Youden plot", "Mandel's h", "Mean squared z", "Q method and Hampel", "<0.5", "Not evaluated"):
        assert expected in text
    assert "DRAFT" not in text
    assert "North site" not in text


def test_a_very_large_report_lists_only_the_signals(lead, monkeypatch):
    monkeypatch.setattr(full, "MOST_LISTED", 10)
    lead.evaluate()
    text = pdf_text(lead.file("report.pdf"))
    assert "LAB-13 10.55" in text
    assert "LAB-02 9.9" not in text


def test_a_participants_report_names_nobody_else(paired, monkeypatch):
    own, other = paired.listed("participants")[13], paired.listed("participants")[0]
    paired.client.patch(f"/api/v1/participants/{own['id']}/", {"name": "South site"})
    paired.client.patch(f"/api/v1/participants/{other['id']}/", {"name": "North site"})
    paired.client.patch(paired.url, {"notes": "LAB-01 was late."})
    result = paired.listed("round-results", "lab=LAB-14")[0]["id"]
    paired.client.post(f"/api/v1/round-results/{result}/exclude/", {"reason": "Swapped with LAB-01"})
    paired.add({"lab": "LAB-02", "measurand": "Lead", "item": "A", "value": 9900})
    paired.evaluate()
    paired.post("submit", {"comment": "Ask LAB-01."})
    drawn, picture = [], personal.picture
    monkeypatch.setattr(personal, "picture", lambda plot: drawn.append(picture(plot)) or drawn[-1])
    text = pdf_text(paired.client.get(f"/api/v1/participants/{own['id']}/report.pdf").content)
    assert "South site" in text
    assert "power of ten" in text
    everything = (text + "".join(each.svg for each in drawn)).replace("LAB-14", "")
    assert len(drawn) == 3
    assert "LAB-" not in everything
    assert "North site" not in everything


def test_the_zip_has_one_file_for_each_participant_whatever_the_codes(empty):
    codes = ["A/1", "a 1", "../x"]
    empty.add(*({"lab": code, "measurand": "Lead", "value": 1 + n / 10} for n, code in enumerate(codes)))
    empty.evaluate()
    archive = zipfile.ZipFile(io.BytesIO(empty.file("participants.zip")))
    assert len({name.lower() for name in archive.namelist() if "/" not in name}) == 3
    texts = [pdf_text(archive.read(name)) for name in archive.namelist()]
    assert [sum(f"Participant {code}" in text for text in texts) for code in codes] == [1, 1, 1]


def test_a_large_report_is_prepared_by_a_job_and_goes_with_its_round(empty, work):
    empty.add(*({"lab": "A", "measurand": f"M{n}", "value": 1} for n in range(5)))
    empty.evaluate()
    assert "prepared first" in empty.get("report.pdf").json()["detail"]
    job = empty.client.post(f"{empty.url}report.pdf").headers["Location"]
    assert empty.client.post(f"{empty.url}report.pdf").headers["Location"] == job
    work()
    assert empty.client.get(empty.client.get(job).json()["result"]["url"]).content.startswith(b"%PDF")
    empty.client.patch(empty.url, {"title": "Autumn"})
    assert empty.get("report.pdf").status_code == 409


def test_the_workbook_has_unrounded_scores_and_codes_as_text(lead):
    lead.add({"lab": "007", "value": 10}, {"lab": "=1+1", "value": "<1"})
    lead.evaluate()
    rows = {row.cells[0]: row for row in read_grid(lead.file("workbook.xlsx"), Options(sheet="Results")).rows}
    assert float(rows["007"].cell(8)) == pytest.approx(lead.results()["Lead", "007"]["score"]["z"], rel=1e-13)
    assert rows["=1+1"].cell(17) == "<1"


def test_names_are_kept_from_viewers(lead, api, pages):
    pk = lead.listed("participants")[0]["id"]
    lead.client.patch(f"/api/v1/participants/{pk}/", {"name": "North site"})
    lead.approve()
    viewer = pages("viewer")
    for url in (f"/api/v1/participants/{pk}/", f"/rounds/participants/{pk}/", f"{lead.page}participants/"):
        assert "North site" in pages("analyst").get(url).text
        assert "North site" not in viewer.get(url).text
    assert "North site" not in viewer.get("/api/v1/audit/").text + viewer.get(lead.url).text
    assert viewer.get(f"/api/v1/participants/{pk}/report.pdf").status_code == 403
    assert viewer.get(f"{lead.url}participants.zip").status_code == 403


def test_every_listed_plot_can_be_fetched(paired):
    found = paired.evaluate()
    url = f"/api/v1/measurands/{found['measurands'][0]['measurand']}/"
    names = paired.client.get(f"{url}evaluation/").json()["plots"]
    assert [name.partition("-")[0] for name in names] == ["results", "scores", "density", "mandel", "youden"]
    assert found["plots"] == ["map", "mean-squared-z"]
    assert "LAB-14" in paired.client.get(f"{url}plots/{names[-1]}.svg").text
    assert "Lead, B" in paired.get("plots/map.svg").text
    assert paired.get("plots/other.svg").status_code == 404


@pytest.mark.parametrize(
    ("score", "shown"), [(2, "2.00"), (2.004, "2.004"), (-2.9996, "−2.9996"), (1.234, "1.23"), (-0.001, "0.00")]
)
def test_a_score_is_never_rounded_onto_a_limit(db, score, shown):
    assert words.score(score) == shown


@pytest.mark.parametrize(
    "values", [[7] * 5, [0, 0, 1e-99, -1e-99], [1, 1.1, 0.9, 1.05, 9e99], [[1, 1], [1, 1], [2, 2]], ["<1", None], [10]]
)
def test_odd_results_still_give_a_report(new_round, values):
    reference = {"method": "reference", "value": 0, "u": 0}
    round = new_round(scoring={"method": "iso-13528", "assigned": reference, "sigma": {"method": "fixed", "value": 1}})
    rows = [{"values": value} if isinstance(value, list) else {"value": value} for value in values]
    round.add(*({"lab": n, "measurand": "#let $x$ <b>"} | row for n, row in enumerate(rows)))
    round.evaluate()
    assert "#let $x$ <b>" in pdf_text(round.file("report.pdf"))
