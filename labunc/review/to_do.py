from collections.abc import Iterator
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from labunc.accounts.models import Account
from labunc.accounts.roles import Right, may
from labunc.laboratory.models import Laboratory
from labunc.review.models import Status
from labunc.web.hooks import SHOWN, Item, Listing
from labunc.web.templatetags.pages import when


def review_to_do(account: Account, records: QuerySet[Any], list_url: str) -> Iterator[Listing]:
    """What waits for this account's review, what was returned to it, and its other drafts."""
    kind = str(records.model._meta.verbose_name_plural).capitalize()
    records = records.defer("snapshot").select_related("submitted_by", "reviewed_by")
    own = Q(pk__in=records.filter(Q(author=account) | Q(editors=account) | Q(submitted_by=account)).values("pk"))
    if may(account, Right.APPROVE):
        waiting = records.filter(status=Status.SUBMITTED).order_by("submitted_at")
        if Laboratory.current().second_person_approves:
            waiting = waiting.exclude(author=account).exclude(editors=account)
        items = [_item(record, f"{record.submitted_by}, {when(record.submitted_at)}") for record in waiting[:SHOWN]]
        yield Listing(_("%s waiting for my review") % kind, items, f"{list_url}?status=submitted", urgent=True)
    if may(account, Right.DRAFT):
        drafts, more = records.filter(own, status=Status.DRAFT).order_by("-updated_at"), f"{list_url}?status=draft"
        returned = drafts.exclude(reviewed_at=None)[:SHOWN]
        items = [_item(record, f"{record.reviewed_by}: {record.review_comment}") for record in returned]
        yield Listing(_("%s returned to me") % kind, items, more, urgent=True)
        items = [_item(record, when(record.updated_at)) for record in drafts.filter(reviewed_at=None)[:SHOWN]]
        yield Listing(_("%s I am drafting") % kind, items, more)


def _item(record: Any, note: str) -> Item:
    return Item.of(record, note)
