"""Amending by reference and on trial, clerical amendments, repeats, and the feed that tells of them all."""

import random

import pytest

from compliance.models import Result
from compliance.specifications.services import revise_specification
from tests.support.problems import faults
from tests.support.results import codes, only

URL = "/api/v1/results/"


@pytest.fixture
def specification(specify):
    return specify()


@pytest.fixture
def amend(api):
    return lambda query="", **body: api("lims").post(
        f"{URL}amend/{query}", {"reference": "R1", "reason": "Typo"} | body
    )


@pytest.fixture
def loosen(account, specification):
    limits = [{"analyte": "Lead", "unit": "mg/kg", "upper": "1"}]
    return lambda: revise_specification(account("qa"), specification, {"limits": limits})


def test_by_reference_amends_the_latest_and_a_retry_stores_once(specification, post, row, amend):
    post(row(value=0.5))
    first, again = amend(value=0.05), amend(value=0.05)
    assert (first.status_code, again.status_code, again.content) == (201, 200, first.content)
    assert only(amend(value=0.06))["revision"] == 3
    assert only(amend(value=0.05, revision=1))["superseded"]  # a late retry that names its revision
    assert amend(value=0.07, revision=1).status_code == 409
    assert Result.objects.count() == 3
    unknown = amend(reference="r1", value=1)
    assert (unknown.status_code, unknown.json()["detail"]) == (404, "There is no result with the reference “r1”.")
    assert "reference" in faults(amend(reference=None))


def test_a_dry_run_judges_and_stores_nothing(specification, post, row, amend, act, queued):
    first = only(post(row(value=0.5)))
    for tried in (amend("?dry_run=true", value=0.05), act("amend", first, query="?dry_run=1", value=0.05)):
        answer = only(tried)
        assert (tried.status_code, answer["id"], answer["revision"], answer["verdict"]) == (200, None, 2, "pass")
    assert only(amend("?dry_run=true", sample="S2"))["posted_at"] is None
    assert amend("?dryrun=true", value=0.05).status_code == amend(value=0.05, dry_run=True).status_code == 400
    assert (Result.objects.count(), queued()) == (1, {"R1": "failure"})


def test_a_clerical_amendment_keeps_the_verdict_and_any_other_names_the_later_version(post, row, amend, loosen):
    first = only(post(row(value=0.5, measured_at="2199-01-01")))
    loosen()
    mended = only(amend(sample="S2", measured_at="2026-04-23T10:00Z"))
    assert (codes(first["warnings"]), mended["warnings"]) == (["doubtful-date"], [])
    assert (mended["sample"], mended["statement"], mended["specification_version"]) == ("S2", first["statement"], 1)
    judged_anew = only(amend(value=0.51))
    assert (judged_anew["verdict"], codes(judged_anew["warnings"])) == ("pass", ["later-specification"])
    assert "version 2: at most 1 mg/kg" in judged_anew["warnings"][0]["message"]


def test_a_confirmation_lasts_through_a_clerical_amendment_and_no_other(specification, post, row, amend, act):
    held = only(post(row(value=0.005, recovery_percent=10)))
    moved = only(amend(sample="S2"))
    assert (held["held"], moved["held"]) == (True, True)
    act("confirm", moved)
    assert "Nothing would change" in faults(amend(reason="Again"))[""]
    dated = only(amend(measured_at="2026-04-23"))
    assert (dated["verdict"], dated["confirmed"]["by"]) == ("pass", "qa")
    changed = only(amend(value=0.006))
    assert (changed["verdict"], changed["confirmed"]) == ("inconclusive", None)


def test_a_repeat_is_added_and_the_mean_is_judged(specify, api, judged, queued):
    specify("patulin")
    first = judged(value=0.11, U_percent=20)
    url = f"{URL}{first['id']}/repeat/"
    assert first["verdict"] == "repeat"
    assert list(faults(api("lims").post(url, {"values": []}))) == ["values"]
    added = api("lims").post(url, {"values": [0.09]})
    mean = only(added)
    assert (mean["value"], mean["verdict"], mean["revision"], queued()) == (0.1, "pass", 2, {})
    assert api("lims").post(url, {"values": [0.09]}).content == added.content
    assert api("lims").post(f"{URL}{mean['id']}/repeat/", {"values": [0.01]}).status_code == 409


def test_a_repeat_is_no_way_round_the_queue(specify, api, judged, act, queued):
    specify("patulin")
    replaced, scattered = (judged(reference=name, value=0.11, U_percent=20) for name in ("replaced", "scattered"))
    act("amend", replaced, values=[0.05, 0.05])
    assert only(api("lims").post(f"{URL}{scattered['id']}/repeat/", {"values": [0.011]}))["held"]
    assert queued() == {"replaced": "improved", "scattered": "doubt"}


def read_feed(api, cursor="", size=1000):
    """Every change after a cursor, and the next cursor."""
    changes = []
    while True:
        page = api("lims").get(f"{URL}changes/", {"after": cursor, "page_size": size}).json()
        changes += page["results"]
        cursor = page["cursor"]
        if not page["more"]:
            return changes, cursor


def test_the_feed_gives_each_change_with_the_result_as_it_is_now(specification, api, post, row, act):
    assert read_feed(api)[0] == []
    held = only(post(row(value=-999)))
    posted, cursor = read_feed(api)
    assert posted == [held | {"change": "posted"}]
    confirmed = only(act("confirm", held))
    post(row(value=-999))  # a retry changes nothing
    changes, cursor = read_feed(api, cursor)
    assert changes == [confirmed | {"change": "confirmed"}]
    assert read_feed(api, cursor) == ([], cursor)
    for query in ({"after": "17"}, {"after": "1-" + "9" * 30}, {"cursor": cursor}):
        assert api("lims").get(f"{URL}changes/", query).status_code == 400


@pytest.mark.parametrize("size", [1, 3, 1000])
def test_the_feed_skips_and_repeats_nothing_in_pages_of_any_size(specification, api, judged, act, size):
    chance, standing, happened, seen, cursor = random.Random(size), [], [], [], ""
    for _ in range(50):
        action = chance.choice(["post", "post", "amend", "confirm", "void", "close"]) if standing else "post"
        if action == "post":
            standing.append(judged(value=-999))
            happened.append(("posted", standing[-1]["id"]))
        elif action == "close":
            act("close", chance.choice(standing))
        else:
            changes = {"value": chance.uniform(-900, -5)} if action == "amend" else {}
            answer = only(act(action, standing.pop(chance.randrange(len(standing))), **changes))
            happened.append((f"{action}ed", answer["id"]))
            standing += [answer] * (action == "amend")
        if chance.random() < 0.2:
            changes, cursor = read_feed(api, cursor, size)
            seen += changes
    seen += read_feed(api, cursor, size)[0]
    assert [(change["change"], change["id"]) for change in seen] == happened
