"""Every route, page and API alike, with every role and with none, against the table in routes.txt."""

import gc
from collections import defaultdict
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest
from django.db import connection, transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve

from labunc.accounts.services import issue_token
from tests.support.example import built_example, example  # noqa: F401
from tests.support.routes import EVERYONE, NOBODY, table_for


@pytest.fixture
def table(example, work, monkeypatch):  # noqa: F811
    # PostgreSQL cannot change the isolation of the transaction that the walk is already in.
    monkeypatch.setattr("labunc.backup.saving._one_instant", transaction.atomic)
    rules = table_for(example, work, monkeypatch)
    gc.freeze()  # or thousands of requests keep the collector walking through SciPy
    yield rules
    gc.unfreeze()


def routes(patterns):
    for pattern in patterns:
        yield from routes(pattern.url_patterns) if isinstance(pattern, URLResolver) else [pattern]


def api_methods(view):
    """Empty for a page, whose function does not say."""
    if not hasattr(view, "cls"):
        return set()
    handled = getattr(view, "actions", None) or dir(view.cls)
    return {method.upper() for method in view.cls.http_method_names if method in handled} - {"HEAD", "OPTIONS"}


def missing_from(table):
    listed = defaultdict(set)
    for rule in table:
        match = resolve(urlsplit(rule.url).path)
        listed[match.tried[-1][-1]] |= rule.allowed.keys()
    for route in routes(get_resolver().url_patterns):
        if route not in listed or api_methods(route.callback) - listed[route]:
            yield f"{route.pattern} ({route.name}) is not in the table with all its methods"


@contextmanager
def undone():
    """Gives the statements that wrote something meanwhile."""
    writes = []

    def watch(execute, sql, *arguments):
        if sql.lstrip().upper().startswith(("INSERT", "UPDATE", "DELETE")):
            writes.append(sql[:60])
        return execute(sql, *arguments)

    with transaction.atomic(), connection.execute_wrapper(watch):
        yield writes
        transaction.set_rollback(True)


class Visitor:
    """Opens pages with a session, and calls the API with a token."""

    def __init__(self, account=None):
        self.client, self.headers = Client(raise_request_exception=False), {}
        if account:
            self.client.force_login(account, backend="django.contrib.auth.backends.ModelBackend")
            self.headers = {"Authorization": f"Bearer {issue_token(account, account, 'For the walk')}"}
        self.session = self.client.cookies.output(attrs=[], header="")

    def ask(self, method, url):
        """The status, with 401 for a redirect to the sign-in page, and what the request wrote."""
        self.client.cookies.clear()
        if url.startswith("/api/v1/"):
            request = {"data": "{}", "content_type": "application/json", "headers": self.headers}
        else:
            self.client.cookies.load(self.session)
            request = {"data": urlsplit(url).query, "content_type": "application/x-www-form-urlencoded"}
        with undone() as writes:
            response = self.client.generic(method, url, **request)
        return 401 if "/sign-in/?next=" in response.get("Location", "") else response.status_code, writes


def refusals(role, url, allowed):
    if role == NOBODY:
        return {401}
    if "/jobs/" in url:  # a job that a role may not see does not exist for it
        return {403, 404}
    return {403} if allowed else {403, 405}


def breaches(rule, visitors):
    for method, allowed in rule.allowed.items():
        for role in EVERYONE:
            if rule.once and role in allowed[1:]:
                continue
            status, writes = visitors[role].ask(method, rule.url)
            if role not in allowed:
                holds = status in refusals(role, rule.url, allowed) and not writes
            elif method == "GET":  # 409: a large file has to be prepared first
                holds = (status < 400 or status == 409) and not writes
            else:
                holds = status < 500 and status not in (401, 403, 404, 405)
            if not holds:
                yield f"{method} {rule.url} as {role}: {status} {writes[:1] or ''}"
    if rule.url.startswith("/api/v1/") and not rule.once:
        status, writes = visitors["admin"].ask("OPTIONS", rule.url)
        if status != 200 or writes:
            yield f"OPTIONS {rule.url}: {status} {writes[:1] or ''}"
    # A page's function takes any method, so the one that the table leaves out must change nothing.
    if not rule.url.startswith("/api/") and not rule.once:
        for method in {"GET", "POST"} - rule.allowed.keys():
            status, writes = visitors["admin"].ask(method, rule.url)
            if status >= 500 or writes:
                yield f"{method} {rule.url}, which the table does not list: {status} {writes[:1] or ''}"


def test_every_route_lets_in_the_roles_in_the_table_and_no_others(table, example):  # noqa: F811
    visitors = {NOBODY: Visitor()} | {role: Visitor(account) for role, account in example._asdict().items()}
    found = [*missing_from(table), *(breach for rule in table for breach in breaches(rule, visitors))]
    assert not found, "\n".join(found)
