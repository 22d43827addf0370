import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support.forms import form_data

MAX_BIAS = {"method": "max-bias", "assigned": 10, "max_bias": [0.2, 1], "U_assigned": 0.01}


def measurand_page(round, index=0):
    return f"/rounds/measurands/{round.listed('measurands')[index]['id']}/"


@pytest.mark.parametrize("state", ["new", "evaluated", "changed", "approved"])
def test_every_link_and_plot_of_a_round_opens(paired, pages, state):
    paired.client.patch(f"/api/v1/measurands/{paired.listed('measurands')[0]['id']}/", {"scoring": MAX_BIAS})
    if state != "new":
        paired.approve() if state == "approved" else paired.evaluate()
    if state == "changed":
        paired.add(*({"lab": lab, "measurand": "Lead", "item": "B", "value": 15} for lab in ("LAB-02", "new")))
    client, waiting, kinds = pages("analyst"), ["/rounds/", measurand_page(paired, 1), measurand_page(paired, 2)], set()
    opened = []
    while waiting:
        opened.append(response := client.get(waiting.pop()))
        assert response.status_code == 200, response.request["PATH_INFO"]
        for url in re.findall(r'(?:href|hx-get)="(/(?:rounds|schemes)/[^".]*)"', response.text):
            if (kind := re.sub(r"\d+", "", url)) not in kinds and ("/plots/" not in url or state == "changed"):
                kinds.add(kind)
                waiting.append(url)
    assert ("/rounds//import/" in kinds) == (state != "approved")
    assert any("Out of date" in response.text for response in opened) == (state == "changed")


def test_a_viewer_reads_but_changes_nothing(lead, pages):
    lead.evaluate()
    viewer, page = pages("viewer"), measurand_page(lead)
    text = viewer.get(page).text
    assert "LAB-14 (about 10 times too high)" in text
    assert "/exclude/" not in text
    for url in (
        f"{lead.page}import/",
        f"{lead.page}evaluate/",
        f"{page}scoring/",
        f"{page}item-check/",
        "/rounds/new/",
    ):
        assert viewer.post(url).status_code == 403
    assert pages("lims").get(lead.page).status_code == 403


def test_the_scoring_form_keeps_what_was_typed_and_can_go_back_to_the_rounds(lead, pages):
    client, url = pages("analyst"), f"{measurand_page(lead)}scoring/"
    typed = form_data(client.get(url), "scoring")
    refused = client.post(url, typed | {"scoring.sigma.value": "wide"})
    assert refused.status_code == 400
    assert 'value="wide"' in refused.text
    assert client.post(url, typed | {"scoring.sigma.value": "0,5"}).status_code == 302
    assert lead.evaluate()["measurands"][0]["summary"]["sigma"] == 0.5
    assert "Someone else has changed" in client.post(url, typed).text
    client.post(url, form_data(client.get(url), "scoring") | {"inherit": ""})
    assert lead.listed("measurands")[0]["scoring"] is None


def test_a_check_of_the_items_is_attached_and_removed(lead, pages):
    lead.evaluate()
    client, page = pages("analyst"), measurand_page(lead)
    assert client.post(f"{page}item-check/", {"action": "attach", "items": "10; 10,1"}).status_code == 400
    assert client.post(f"{page}item-check/", {"action": "attach", "items": "10; 10,1\n10,1; 10"}).status_code == 302
    lead.evaluate()
    assert "The items are homogeneous" in client.get(page).text
    assert "<img" in client.get(f"{page}plots/items/").text
    client.post(f"{page}item-check/", {"action": "detach"})
    assert lead.listed("measurands")[0]["item_check"] is None


def test_a_submitted_round_is_found_and_waits_for_qa(lead, pages):
    lead.evaluate()
    lead.post("submit")
    assert "Rounds waiting for my review" in pages("qa").get("/").text
    assert lead.page in pages("viewer").get("/search/?q=rice+spring").text


@pytest.mark.parametrize(
    ("url", "expected"),
    [("scores", "12 satisfactory"), ("maximum-bias", "4 of 35 failed"), ("homogeneity", "are homogeneous")],
)
def test_the_calculations_open_with_a_worked_example(pages, url, expected):
    text = pages("viewer").get(f"/proficiency/{url}/?example").text
    assert expected in text
    assert 'class="plot"' in text


def test_queries_do_not_grow_with_the_round(new_round, pages):
    def queries(size):
        round = new_round()
        rows = [(lab, n) for lab in range(size) for n in range(size)]
        round.add(*({"lab": lab, "measurand": f"M{n}", "item": "A", "value": 1 + lab / 10} for lab, n in rows))
        round.evaluate()
        urls = ["/rounds/", "/schemes/", round.page, f"{round.page}participants/", measurand_page(round)]
        urls += [f"/rounds/participants/{round.listed('participants')[0]['id']}/", f"{round.url}evaluation/"]
        urls += [f"/api/v1/{what}/" for what in ("rounds", "measurands", "participants", "round-results")]
        client, counts = pages("analyst"), {}
        for url in urls:
            with CaptureQueriesContext(connection) as made:
                assert client.get(url).status_code == 200
            counts[re.sub(r"\d+/", "", url)] = len(made)
        return counts

    assert queries(5) == queries(8)


def test_the_history_gives_the_scoring_in_words(lead, pages):
    history = pages("viewer").get(f"/audit/?subject_type=proficiency.round&subject_id={lead.pk}").text
    assert "Algorithm A" in history and "algorithm-a" not in history
