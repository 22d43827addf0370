from datetime import timedelta

import pytest
from django.utils import timezone
from knox.models import AuthToken

from labunc.accounts import services
from labunc.accounts.models import Account, Token
from labunc.audit.models import Entry

PASSWORD = "a long test password"
NEW = {"username": "first", "password1": PASSWORD, "password2": PASSWORD}


def with_token(client, secret):
    return client.get("/api/v1/calculations/", headers={"Authorization": f"Bearer {secret}"}).status_code


def test_the_setup_link_works_once_and_leads_to_an_example(db, client):
    link = f"/setup/{services.setup_code()}/"
    assert client.post("/setup/guess/", NEW).status_code == 404
    assert "(1002.7 ± 1.7) mg/L" in client.post(link, NEW, follow=True).text
    assert client.post(link, NEW | {"username": "second"}).status_code == 409
    assert client.get(link)["Location"] == "/sign-in/"
    assert list(Account.objects.values_list("username", "role")) == [("first", "admin")]


def test_a_token_is_shown_once_and_works_until_revoked(pages, account, client):
    browser, url = pages("analyst"), account("analyst").get_absolute_url()
    secret = browser.post(url, {"label": "Notebook", "days": 30}).context["secret"]
    assert with_token(client, secret) == 200
    assert secret not in browser.get(url).text + str(list(Entry.objects.values()))
    revoke = f"/tokens/{Token.objects.get().pk}/revoke/"
    assert pages("qa").post(revoke).status_code == 403
    browser.post(revoke)
    assert with_token(client, secret) == 401
    assert [entry.action for entry in Entry.objects.all()] == ["revoked a token", "issued a token"]


def test_a_token_expires(db, client):
    secret = services.issue_token_at_console("lims", "lims")
    for seconds, status in ((60, 200), (-1, 401)):
        AuthToken.objects.update(expiry=timezone.now() + timedelta(seconds=seconds))
        with timezone.override("Pacific/Auckland"):
            assert with_token(client, secret) == status


def test_a_token_never_serves_an_account_that_is_switched_off(db, client):
    secret = services.issue_token_at_console("lims", "lims")
    Account.objects.update(is_active=False)
    assert with_token(client, secret) == 401


def test_sign_ins_and_tokens_die_with_their_account(pages, account, client):
    analyst, browser = account("analyst"), pages("analyst")
    secret = services.issue_token(analyst, analyst, "Notebook")
    for active in ({}, {"is_active": "on"}):
        pages("admin").post(f"/accounts/{analyst.pk}/edit/", {"role": "analyst"} | active)
        assert with_token(client, secret) == 401
        assert browser.get("/budgets/").status_code == 302


def test_an_administrator_cannot_lock_themselves_out(pages, account):
    answer = pages("admin").post(f"/accounts/{account('admin').pk}/edit/", {"role": "viewer", "is_active": "on"})
    assert "Another administrator can" in answer.text


@pytest.mark.parametrize(("role", "status"), [("lims", 302), ("analyst", 400)])
def test_only_a_lims_needs_no_password(pages, role, status):
    assert pages("admin").post("/accounts/new/", {"username": "new", "role": role}).status_code == status


def test_guessing_is_throttled_and_recorded(account, client):
    services.set_password(account("admin"), account("qa"), PASSWORD)
    assert client.post("/sign-in/", {"username": "QA", "password": PASSWORD}).status_code == 302
    client.post("/sign-out/")
    for attempt in range(8):
        client.post("/sign-in/", {"username": "qa" if attempt % 2 else "Qa", "password": "guess"})
    assert client.post("/sign-in/", {"username": "qA", "password": PASSWORD}).status_code == 429
    actions = {entry.action for entry in Entry.objects.all()}
    assert actions == {"changed the password", "signed in", "signed out", "refused a sign-in"}
