from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labunc.accounts.models import Account
from labunc.jobs.handlers import HANDLERS, Handler
from labunc.review.models import CURRENT
from labunc.review.to_do import review_to_do
from labunc.web.filters import matching
from labunc.web.hooks import SEARCHES, SHOWN, TO_DO, Item, Listing, add_link
from labunc.web.schema_forms import FORMS
from proficiency.calc.measurand.choices import ScoringChoice
from proficiency.models import Round, Scheme
from proficiency.rounds.filters import SEARCHED
from proficiency.rounds.reports import outputs
from proficiency.rounds.services import evaluation
from proficiency.rounds.views.shared import SCORING_FORM


def _to_do(account: Account) -> Iterator[Listing]:
    return review_to_do(account, Round.objects.all(), reverse("proficiency:rounds"))


def _search(account: Account, text: str) -> Iterator[Listing]:
    current = Round.objects.filter(status__in=CURRENT).select_related("scheme").defer("snapshot")
    rounds = matching(current, text, *SEARCHED)[:SHOWN]
    items = [Item.of(round, f"{round.scheme}, {round.status}") for round in rounds]
    yield Listing.found(_("Proficiency rounds"), items, "proficiency:rounds", text)
    items = [Item.of(scheme) for scheme in matching(Scheme.objects.all(), text, "name")[:SHOWN]]
    yield Listing.found(_("Our proficiency schemes"), items, "proficiency:schemes", text)


add_link("Proficiency", gettext_noop("Rounds"), "proficiency:rounds")
add_link("Proficiency", gettext_noop("Our schemes"), "proficiency:schemes")
FORMS[SCORING_FORM] = ScoringChoice
HANDLERS[evaluation.KIND] = Handler(evaluation.evaluate, evaluation.keep)
HANDLERS[outputs.KIND] = Handler(outputs.prepare, outputs.keep)
TO_DO.append(_to_do)
SEARCHES.append(_search)
