"""QA's queue: confirming, voiding and closing, and what an amendment or an upgrade puts in it."""

from datetime import timedelta
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection
from django.utils import timezone

from compliance.models import Posting, Result
from labunc.audit.models import Entry
from tests.support.problems import faults
from tests.support.results import only

URL = "/api/v1/results/"
ODD = {"value": 0.005, "recovery_percent": 10, "U_percent": 20}


@pytest.fixture(autouse=True)
def specification(specify):
    return specify("ilac-g8-four-outcomes")


@pytest.fixture
def result(judged):
    return lambda reference, **fields: judged(reference=reference, **{"U_percent": 20} | fields)


def test_what_the_queue_holds_and_in_which_order_however_old(result, queued, pages):
    values = {"passes": 0.05, "nearly": 0.09, "bound": "<0.5", "held": -999, "over": 0.11, "fails": 0.5}
    for reference, value in values.items():
        result(reference, value=value, sample=reference)
    Posting.objects.update(posted_at=timezone.now() - timedelta(days=900))
    expected = {"over": "failure", "fails": "failure", "held": "doubt", "bound": "inconclusive"}
    assert list(queued().items()) == list(expected.items())
    assert "Lead in fails" in pages("qa").get("/").text
    assert [one.sample for one in pages("viewer").get("/queue/?concern=3").context["page"]] == ["held"]


def test_confirming_gives_the_rules_verdict_once_and_is_on_record(api, post, row, act, queued):
    held = only(post(row(**ODD)))
    assert "reason" in faults(act("confirm", held, reason=" "))
    assert act("confirm", held, query="?dry_run=true").status_code == 400
    assert [act("confirm", held, role).status_code for role in ("lims", "analyst")] == [403, 403]
    confirmed = only(act("confirm", held, reason="A hard matrix"))
    assert (confirmed["id"], confirmed["verdict"], confirmed["held"]) == (held["id"], "pass", False)
    assert confirmed["statement"].startswith("Conforms.") and confirmed["doubts"] == held["doubts"]
    assert (confirmed["confirmed"]["by"], confirmed["confirmed"]["reason"]) == ("qa", "A hard matrix")
    assert only(act("confirm", held)) == only(post(row(**ODD))) == confirmed
    assert api("lims").get(URL, {"verdict": "pass"}).json()["results"] == [confirmed]
    entry = Entry.objects.get(action="confirmed")
    assert (entry.changes[0]["after"], entry.reason, queued()) == ("Conforms", "A hard matrix", {})


def test_confirming_never_passes_what_the_rule_does_not(result, act, queued):
    assert act("confirm", result("plain", value=0.5)).status_code == 409
    assert only(act("confirm", result("odd", value=0.05, recovery_percent=10)))["verdict"] == "fail"
    assert queued() == {"plain": "failure", "odd": "failure"}


def test_closing_needs_a_finding_and_leaves_the_verdict(result, act, queued):
    held, passed = result("held", **ODD), result("passed")
    assert "reason" in faults(act("close", held, reason=" "))
    assert only(act("close", held)) == only(act("close", held)) == held
    assert (queued(), act("close", passed).status_code) == ({}, 409)
    assert only(act("confirm", held))["verdict"] == "pass"


def test_a_void_result_stays_on_record_and_counts_for_nothing(api, post, row, act, queued):
    failed = only(post(row(value=0.5, U=0.1)))
    void = only(act("void", failed, reason="Another sample's"))
    assert (void["void"], void["superseded"], void["voided"]["reason"]) == (True, False, "Another sample's")
    assert only(act("void", failed)) == only(post(row(value=0.5, U=0.1))) == void
    lims = api("lims")
    assert (
        lims.get(URL, {"reference": "R1"}).json()["results"]
        == lims.get(URL, {"verdict": "fail"}).json()["results"]
        == []
    )
    assert lims.get(URL, {"reference": "R1", "history": True}).json()["results"] == [void]
    assert act("amend", failed, value=1).status_code == 409
    assert [act(action, failed).status_code for action in ("confirm", "close")] == [409, 409]
    assert "belongs to a void result" in faults(post(row(U=0.01)), 409)["reference"]
    assert (queued(), Entry.objects.filter(action="voided").count()) == ({}, 1)


@pytest.mark.parametrize("action", ["confirm", "void", "close"])
def test_qa_does_not_act_on_a_revision_that_was_amended_meanwhile(result, act, action):
    seen = result("R", **ODD)
    amended = only(act("amend", seen, "lims", value=0.006))
    refused = act(action, seen)
    assert (refused.status_code, str(amended["id"]) in refused.json()["detail"]) == (409, True)


@pytest.mark.parametrize(
    ("before", "changes", "concern"),
    [
        ({"value": 0.5}, {"value": 0.05}, "improved"),
        ({"value": 0.5}, {"specification": None}, "improved"),
        ({"value": 0.09}, {"value": 0.05}, "improved"),
        ({"value": -999}, {"value": 0.05}, "improved"),
        ({"value": 0.5}, {"value": 0.4}, "failure"),
        ({"value": 0.5}, {"sample": "S2"}, "failure"),
        ({"value": 0.09}, {"sample": "S2"}, "improved"),
        ({"value": 0.5}, {"measured_at": "2026-04-23"}, None),
        ({"value": 0.05}, {"value": 0.04}, None),
        ({"value": 0.05}, {"value": 0.09}, None),
        ({"value": 0.05}, {"sample": "S2"}, None),
    ],
)
def test_an_amendment_for_the_better_is_queued_also_after_a_finding(result, act, queued, before, changes, concern):
    first = result("R", **before)
    act("close", first)
    only(act("amend", first, "lims", **changes))
    assert queued().get("R") == concern


def test_amending_again_does_not_take_an_item_off_the_queue(result, act, queued):
    answer = result("R", value=0.5)
    for changes in ({"value": 0.05}, {"value": 0.04}, {"measured_at": "2026-04-23"}):
        answer = only(act("amend", answer, "lims", **changes))
        assert queued() == {"R": "improved"}


def test_several_are_closed_with_one_finding_or_none_is(result, act, queued, pages):
    first, second, third = (result(name, value=0.5) for name in "ABC")
    qa, finding = pages("qa"), {"reason": "The lot was rejected."}
    act("close", third)
    assert "not in the queue" in qa.post(f"/queue/close/?result={first['id']}&result={third['id']}", finding).text
    assert list(queued()) == ["A", "B"]
    done = qa.post(f"/queue/close/?result={first['id']}&result={second['id']}", finding, follow=True)
    assert "2 results were closed" in done.text and queued() == {}
    assert "The lot was rejected." in qa.get(f"/results/{first['id']}/").text
    assert "Tick the results" in qa.get("/queue/close/?result=x", follow=True).text


def test_an_upgrade_starts_the_queue_with_the_last_weeks(result, act, queued):
    result("old", value=0.5)
    act("amend", result("old, improved", value=0.5), value=0.05)
    mended_lately = result("mended lately", value=0.5)
    Posting.objects.update(posted_at=timezone.now() - timedelta(days=7, minutes=1))
    act("amend", mended_lately, value=0.05)
    for reference, value in {"fails": 0.5, "bound": "<0.5", "passes": 0.05}.items():
        result(reference, value=value)
    Result.objects.update(concern=None)
    migration = import_module("compliance.migrations.0003_start_the_queue")
    migration.start_the_queue(apps, SimpleNamespace(connection=connection))
    assert queued() == {"fails": "failure", "mended lately": "improved", "bound": "inconclusive"}
