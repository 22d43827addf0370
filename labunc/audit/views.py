from collections.abc import Iterator
from contextvars import Context
from itertools import chain

from django.http import HttpResponse, StreamingHttpResponse

from labunc.accounts.roles import Right
from labunc.audit.filters import EntryFilter, kinds_of_record
from labunc.audit.models import Entry
from labunc.web.pages import Request, csv_download, list_page, needs
from labunc.web.templatetags.pages import audited

HEADER = ("Entry", "When (UTC)", "Who", "What", "Kind of record", "Number", "Record", "Field", "Before", "After", "Why")


@needs(Right.READ)
def entry_list(request: Request) -> HttpResponse:
    narrowed = bool(request.GET.get("subject_id"))
    return list_page(request, "audit/list.html", Entry.objects.all(), EntryFilter, narrowed=narrowed)


@needs(Right.READ)
def export(request: Request) -> StreamingHttpResponse:
    entries = EntryFilter(request.GET, Entry.objects.all()).qs.iterator()
    kinds = dict(kinds_of_record())
    return csv_download("audit-trail", HEADER, chain.from_iterable(_rows(entry, kinds) for entry in entries))


def _exported(value: object) -> str:
    """Outside the laboratory's preferences, since a CSV file always has decimal points."""
    return Context().run(audited, value)


def _rows(entry: Entry, kinds: dict[str, str]) -> Iterator[list[object]]:
    """One row for each changed field."""
    what = [entry.pk, f"{entry.at:%Y-%m-%d %H:%M:%S}", entry.actor_name, entry.action]
    subject = [kinds.get(entry.subject_type, entry.subject_type), entry.subject_id, entry.subject_name]
    changes = [[change["field"], _exported(change["before"]), _exported(change["after"])] for change in entry.changes]
    for change in changes or [["", "", ""]]:
        yield [*what, *subject, *change, entry.reason]
