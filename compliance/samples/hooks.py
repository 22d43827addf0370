from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from compliance.models import Attention, Result, sample_url
from compliance.results.filters import beginning_with
from compliance.specifications.fields import key_of
from labunc.accounts.models import Account
from labunc.accounts.roles import Right
from labunc.web.hooks import SEARCHES, SHOWN, Item, Listing, add_link

MOST_READ = 1000  # results, since a prefix may match them all


def _search(account: Account, text: str) -> Iterator[Listing]:
    results = Result.objects.filter(beginning_with("sample_key", key_of(text))).exclude(attention=Attention.SUPERSEDED)
    codes = sorted(set(results.values_list("sample", flat=True)[:MOST_READ]))
    items = [Item(code, sample_url(code)) for code in codes[:SHOWN]]
    yield Listing.found(_("Samples"), items, "compliance:samples", text)


add_link("Compliance", gettext_noop("Samples"), "compliance:samples", Right.READ_RESULTS)
SEARCHES.append(_search)
