import io
import re
from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.urls import URLResolver, get_resolver
from django.utils import timezone
from knox.models import AuthToken

from labunc.accounts import authentication, services, views
from labunc.accounts.models import Account
from labunc.api import throttles
from labunc.cli import main
from labunc.errors import Conflict
from labunc.http import ratelimit
from labunc.http.ratelimit import TokenBucket

PASSWORD = "a long test password"
OPEN = {"/healthz/", "/sign-in/", "/api/schema/", "/api/docs/"}


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    """Small allowances, and a time that moves only when told to."""
    clock = type("Clock", (), {"now": 1000.0, "monotonic": lambda self: self.now})()
    monkeypatch.setattr(ratelimit, "time", clock)
    monkeypatch.setattr(throttles, "ACCOUNTS", TokenBucket(3))
    monkeypatch.setattr(authentication, "WRONG_TOKENS", TokenBucket(3))
    monkeypatch.setattr(views, "WRONG_PASSWORDS", TokenBucket(10))
    return clock


def ask(client, token, path="calculations/", **request):
    return client.get(f"/api/v1/{path}", headers={"Authorization": f"Bearer {token}"}, **request)


def sign_in(client, name, password=PASSWORD, **request):
    return client.post("/sign-in/", {"username": name, "password": password}, **request).status_code


def addresses(patterns, prefix="/"):
    """One address for each route."""
    for pattern in patterns:
        path = re.sub(r"<uuid:\w+>", "00000000-0000-4000-8000-000000000000", str(pattern.pattern))
        path = prefix + re.sub(r"\(\?P<\w+>[^)]*\)|<[^>]+>", "1", path).strip("^$").replace("\\", "")
        yield from addresses(pattern.url_patterns, path) if isinstance(pattern, URLResolver) else [path]


def test_a_stranger_gets_nothing_but_the_way_in(db, client):
    paths = set(addresses(get_resolver().url_patterns)) - OPEN - {"/setup/1/"}
    assert len(paths) > 100
    for path in paths:
        answer = client.get(path)
        assert answer.status_code == 401 or answer.get("Location", "").startswith("/sign-in/"), path
        assert client.post(path).status_code == 401, path


def test_pages_allow_no_inline_or_foreign_script(pages):
    policy = pages("viewer").get("/")["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "frame-ancestors 'none'" in policy
    assert "unsafe" not in policy


def test_an_account_that_asks_too_often_waits_and_no_other_does(api, clock):
    answers = [api("lims").get("/api/v1/calculations/") for _ in range(4)]
    assert ([answer.status_code for answer in answers], answers[3]["Retry-After"]) == ([200, 200, 200, 429], "20")
    assert api("qa").get("/api/v1/calculations/").status_code == 200
    clock.now += 20
    assert [api("lims").get("/api/v1/calculations/").status_code for _ in range(2)] == [200, 429]


def test_a_busy_lims_never_meets_the_limit(settings, clock):
    allowance = TokenBucket(settings.REQUESTS_A_MINUTE)
    for _ in range(100_000):
        clock.now += 1 / 500
        assert allowance.wait("lims") == 0
        allowance.spend("lims")


def test_guessing_tokens_is_slowed_but_a_lims_at_the_same_address_is_not(db, client):
    in_use, unused = (services.issue_token_at_console("lims", "lims") for _ in range(2))
    assert ask(client, in_use).status_code == 200
    assert [ask(client, "a-revoked-token").status_code for _ in range(5)] == [401] * 5
    assert [ask(client, f"guess{number}").status_code for number in range(3)] == [401, 401, 429]
    assert (ask(client, in_use).status_code, ask(client, unused).status_code) == (200, 429)
    assert ask(client, unused, REMOTE_ADDR="127.0.0.2").status_code == 200


def test_an_expired_token_is_no_guess(db, client):
    expired = [services.issue_token_at_console("lims", "lims") for _ in range(5)]
    AuthToken.objects.update(expiry=timezone.now())
    assert all("expired on" in ask(client, secret).json()["detail"] for secret in expired)
    assert ask(client, services.issue_token_at_console("lims", "lims")).status_code == 200


def test_trying_one_password_on_many_names_is_slowed(db, client):
    assert [sign_in(client, f"name{number}") for number in range(11)] == [200] * 10 + [429]
    assert sign_in(client, "another", REMOTE_ADDR="127.0.0.2") == 200


@pytest.mark.parametrize(("proxies", "elsewhere"), [(0, 429), (1, 302)])
def test_a_forwarded_address_counts_only_behind_a_proxy(account, client, settings, proxies, elsewhere):
    settings.PROXIES = proxies
    services.set_password(account("admin"), account("qa"), PASSWORD)
    for number in range(8):
        sign_in(client, "qa", "guess", HTTP_X_FORWARDED_FOR=f"127.0.1.{number}, 127.0.0.2")
    assert sign_in(client, "qa", HTTP_X_FORWARDED_FOR="127.0.0.2:50000") == 429
    assert sign_in(client, "qa", HTTP_X_FORWARDED_FOR="127.0.0.3") == elsewhere


def test_a_reset_lifts_the_lock_out_and_ends_other_sign_ins(pages, account, client):
    browser = pages("qa")
    assert [sign_in(client, "QA", "guess") for _ in range(8)][-1] == 429
    url, new = f"/accounts/{account('qa').pk}/password/", {"new_password1": PASSWORD, "new_password2": PASSWORD}
    assert (pages("analyst").post(url, new).status_code, browser.post(url, new).status_code) == (403, 400)
    pages("admin").post(url, new)
    assert (sign_in(client, "qa"), browser.get("/budgets/").status_code) == (302, 302)


def test_a_sign_in_expires(pages):
    browser = pages("qa")
    assert Session.objects.get().expire_date <= timezone.now() + timedelta(hours=12)
    Session.objects.update(expire_date=timezone.now())
    assert browser.get("/budgets/").status_code == 302


def test_a_change_of_role_acts_at_once(pages, account, client):
    qa, browser = account("qa"), pages("qa")
    token = services.issue_token(qa, qa, "Notebook")
    assert (browser.get("/budgets/").status_code, ask(client, token, "budgets/").status_code) == (200, 200)
    pages("admin").post(f"/accounts/{qa.pk}/edit/", {"role": "lims", "is_active": "on"})
    assert (browser.get("/budgets/").status_code, ask(client, token, "budgets/").status_code) == (403, 403)


def test_the_administrator_is_warned_of_an_expiry_and_the_lims_is_told_of_it(pages, client):
    token = services.issue_token_at_console("lims", "lims", days=10)
    assert ["expire soon" in pages(role).get("/").text for role in ("admin", "qa")] == [True, False]
    AuthToken.objects.update(expiry=timezone.now())
    assert "expired on" in ask(client, token).json()["detail"]


def test_the_command_line_lets_a_locked_out_administrator_back_in(account, client, monkeypatch, capsys):
    monkeypatch.setattr("labunc.cli.admin.migrate", lambda: None)
    Account.objects.filter(pk=account("admin").pk).update(is_active=False, role="viewer")
    for _ in range(8):
        sign_in(client, "admin", "guess")
    for password, status in (("short", 1), (PASSWORD, 0)):
        monkeypatch.setattr("sys.stdin", io.StringIO(f"{password}\n"))
        assert main(["admin", "Admin"]) == status
    assert "too short" in capsys.readouterr().err
    assert (sign_in(client, "admin"), client.get("/accounts/").status_code) == (302, 200)
    assert services.setup_code() is None
    with pytest.raises(Conflict, match="is a LIMS"):
        services.make_administrator_at_console(account("lims").username, PASSWORD)
