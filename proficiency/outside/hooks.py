from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labunc.accounts.models import Account
from labunc.accounts.roles import Right, may
from labunc.laboratory.models import Laboratory
from labunc.web.filters import matching
from labunc.web.hooks import PANELS, SEARCHES, SHOWN, TO_DO, Item, Listing, add_link
from labunc.web.templatetags.pages import when
from proficiency.outside.filters import SEARCHED, SEARCHED_OF_SIGNALS
from proficiency.outside.models import OutsideResult, Signal
from proficiency.outside.views.record import of_method
from proficiency.outside.views.top_down import of_budget


def _item(signal: Signal) -> Item:
    note = f"{signal.status.label} · {signal.result.method.code} · {when(signal.result.date)}"
    return Item.of(signal, note)


def _to_do(account: Account) -> Iterator[Listing]:
    if not may(account, Right.READ):
        return
    signals, more = Signal.objects.open().for_lists().filter(result__method__retired=False), reverse("outside:signals")
    if may(account, Right.APPROVE):
        to_sign = signals.exclude(note="")
        if Laboratory.current().second_person_approves:
            to_sign = to_sign.exclude(writers=account)
        items = list(map(_item, to_sign[:SHOWN]))
        yield Listing(_("Corrective actions to sign off"), items, f"{more}?status=noted", urgent=True)
        signals = signals.exclude(pk__in=to_sign.values("pk"))
    items = list(map(_item, signals[:SHOWN]))
    yield Listing(_("Open signals in outside schemes"), items, f"{more}?status=open", urgent=True)


def _search(account: Account, text: str) -> Iterator[Listing]:
    results = matching(OutsideResult.objects.filter(retired=False), text, *SEARCHED).select_related("method").reverse()
    items = [Item.of(r, f"{r.method.code} · {when(r.date)}") for r in results[:SHOWN]]
    yield Listing(_("Outside results"), items)
    signals = matching(Signal.objects.for_lists(), text, *SEARCHED_OF_SIGNALS)
    yield Listing.found(_("Signals"), map(_item, signals[:SHOWN]), "outside:signals", text)


add_link("Proficiency", gettext_noop("Outside schemes"), "outside:overview")
add_link("Proficiency", gettext_noop("Signals"), "outside:signals")
# Added here because links keep their order, and calculations come last in every section.
add_link("Proficiency", gettext_noop("Calculations"), "proficiency:calculators")
PANELS["register.method"].append(of_method)
PANELS["budgets.budget"].append(of_budget)
TO_DO.append(_to_do)
SEARCHES.append(_search)
