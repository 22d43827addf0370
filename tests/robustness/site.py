"""Walking the pages as a browser could, so that a new page is tried without being listed."""

import traceback
from collections import Counter, deque
from contextlib import contextmanager
from dataclasses import dataclass, field
from html.parser import HTMLParser
from urllib.parse import urljoin, urlsplit

from django.db import transaction
from django.urls import Resolver404, resolve


@dataclass
class Form:
    url: str
    method: str
    data: dict = field(default_factory=dict)
    choices: list = field(default_factory=list)  # (name, value) of its buttons, boxes and options
    files: list = field(default_factory=list)
    targets: list = field(default_factory=list)  # where else htmx posts it


class Page(HTMLParser):
    def __init__(self, url, html):
        super().__init__()
        self.url, self.links, self.forms, self.tags = url, [], [], []
        self.form = self.name = None
        self.feed(html)

    def handle_starttag(self, tag, pairs):
        given = dict(pairs)
        self.tags.append((tag, given))
        self.links += [urljoin(self.url, given[name]) for name in ("href", "src", "hx-get") if given.get(name)]
        name, value, kind = given.get("name"), given.get("value") or "", given.get("type")
        if tag == "form":
            url = urljoin(self.url, given.get("hx-post") or given.get("hx-get") or given.get("action") or "")
            self.form = Form(url.partition("#")[0], "post" if "hx-post" in given else given.get("method", "get"))
            self.forms.append(self.form)
        elif not self.form:
            return
        elif "hx-post" in given:
            self.form.targets.append(given["hx-post"])
        if tag == "option" and self.name:
            self.form.choices.append((self.name, value))
            if "selected" in given or self.name not in self.form.data:
                self.form.data[self.name] = value
        elif tag in ("select", "textarea"):
            self.name = name
        elif name and kind == "file":
            self.form.files.append(name)
        elif name and (tag == "button" or (kind in ("checkbox", "radio") and "checked" not in given)):
            self.form.choices.append((name, value or "on"))
        elif name and tag == "input":
            self.form.data[name] = value or ("on" if kind == "checkbox" else "")

    def handle_data(self, text):
        if self.name and self.lasttag == "textarea":
            self.form.data[self.name] = text.removeprefix("\n")

    def handle_endtag(self, tag):
        if tag == "textarea" and self.name:
            self.form.data.setdefault(self.name, "")
        if tag in ("select", "textarea"):
            self.name = None
        elif tag == "form":
            self.form = None


def route_of(url):
    """A study's name picks a page of its own, where a record's number does not."""
    parts = urlsplit(url)
    try:
        match = resolve(parts.path)
    except Resolver404:
        return None
    return None if parts.netloc else (match.route, match.kwargs.get("name"), "example" in parts.query)


def walk(client, each_route=1, start=("/",), passing_over=()):
    """(url, response, page) for a few addresses of each route that links lead to. A file has no page."""
    waiting, seen, visits = deque(start), set(), Counter()
    while waiting:
        url = waiting.popleft().partition("#")[0]
        route, place = route_of(url), (urlsplit(url).path, "example" in url)
        if not route or place in seen or visits[route] >= each_route or any(part in url for part in passing_over):
            continue
        seen.add(place)
        visits[route] += 1
        response = client.get(url)
        page = Page(url, response.text) if response.get("Content-Type", "").startswith("text/html") else None
        waiting += (page.links if page else []) + ([response["Location"]] if response.status_code == 302 else [])
        yield url, response, page


class Failures(dict):
    """One example of each way to fail, so that a long run reports them all."""

    @contextmanager
    def trying(self, *what):
        """What is tried is undone."""
        try:
            with transaction.atomic():
                yield
                transaction.set_rollback(True)
        except Exception as error:
            frames = [frame for frame in traceback.extract_tb(error.__traceback__) if "site-packages" not in frame[0]]
            place = f"{frames[-1].filename}:{frames[-1].lineno} {error!r:.300}"
            self.setdefault(place[:200], f"{place}\n    from {what!a:.700}")

    def __str__(self):
        return "\n".join(self.values())


def body_of(response):
    return b"".join(response.streaming_content) if response.streaming else response.content
