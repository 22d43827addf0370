"""Raising signals, and their corrective actions."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from budgets.register.models import Method
from labunc.accounts.models import Account
from labunc.accounts.roles import Right, require
from labunc.calc.refusal import Refusal
from labunc.errors import Conflict
from labunc.laboratory.models import Laboratory
from labunc.records.services import locked, require_version, store
from proficiency.calc.record import find_signals, score_entry
from proficiency.outside.models import OutsideResult, Signal
from proficiency.outside.scoring import in_use


def refresh_signals(actor: Account, method: Method, reason: str = "") -> None:
    """Bring the stored signals in line with the method's results. The caller holds the lock on the method."""
    due = {(signal.result_id, signal.kind): signal for signal in _due(in_use(method))}
    standing = Signal.objects.filter(result__method=method, retired=False)
    for stored in standing.select_for_update(of=["self"], no_key=True):
        now = due.get((stored.result_id, stored.kind))
        # A sign-off holds for the scores that were signed. Other scores are a new signal.
        if now is None or (stored.signed_at and now.message != stored.message):
            stored.retired = True
            store(actor, stored, reason, "lapsed")
            continue
        del due[stored.result_id, stored.kind]
        if not stored.signed_at and (stored.message, stored.involved) != (now.message, now.involved):
            stored.message, stored.involved = now.message, now.involved
            store(actor, stored, reason, "changed")
    for signal in due.values():
        store(actor, signal, action="raised")


def _due(results: Collection[OutsideResult]) -> Iterator[Signal]:
    """Each analyte is a series of its own. The approved U plays no part, so approving a budget changes no signal."""
    by_analyte = defaultdict(list)
    for result in results:
        by_analyte[result.analyte_key].append(result)
    for series in by_analyte.values():
        for found in find_signals([(result.date, score_entry(result.entry()).leading) for result in series]):
            involved = [series[index].pk for index in found.entries]
            yield Signal(result=series[found.entries[-1]], kind=found.kind, message=found.message, involved=involved)


def _still_open(signal: Signal) -> Signal:
    current = locked(signal)
    if current.signed_at:
        raise Conflict(_("This corrective action has been signed off, and can no longer change."))
    if current.retired:
        raise Conflict(_("This signal no longer applies, since the results behind it have changed."))
    require_version(current, signal.version)
    return current


@transaction.atomic
def write_note(actor: Account, signal: Signal, note: str) -> Signal:
    require(actor, Right.DRAFT)
    signal = _still_open(signal)
    if not note.strip():
        raise Refusal("note", _("Say what the cause was, and what was done about it."))
    if note != signal.note:
        signal.note = note
        store(actor, signal, action="wrote the corrective action").writers.add(actor)
    return signal


def needs_someone_else(actor: Account, signal: Signal) -> bool:
    return Laboratory.current().second_person_approves and signal.writers.filter(pk=actor.pk).exists()


@transaction.atomic
def sign_off(actor: Account, signal: Signal, comment: str = "") -> Signal:
    require(actor, Right.APPROVE)
    signal = _still_open(signal)
    if not signal.note:
        raise Conflict(_("There is no corrective action to sign off yet."))
    if needs_someone_else(actor, signal):
        raise PermissionDenied(_("You wrote or edited this note, so someone else must sign it off."))
    signal.signed_by, signal.signed_at, signal.sign_off_comment = actor, timezone.now(), comment
    return store(actor, signal, comment, "signed off")
