"""Auditing a draft that saves itself at every pause in typing.

The first save of a sitting is recorded at once. The rest are summed up in one entry, written when the
sitting has lasted a while, when someone else edits, or when anything else happens to the draft. Until
then the draft remembers the state that the trail last saw, so no change escapes it.
"""

from datetime import timedelta

from django.utils import timezone

from budgets.models import Budget
from labunc.accounts.models import Account
from labunc.audit import trail
from labunc.audit.changes import changes_to, state_of

SITTING = timedelta(minutes=15)


def close_sitting(stored: Budget) -> None:
    """Write what the trail has not seen yet. The caller holds the row's lock."""
    if stored.audited_state is None:
        return
    if changes := changes_to(stored, stored.audited_state, state_of(stored)):
        trail.entry(stored.edited_by, "edited", stored, changes, at=stored.updated_at).save()
    stored.audited_state = stored.audited_at = None
    stored.save(update_fields=["audited_state", "audited_at"])


def is_sitting(actor: Account, stored: Budget) -> bool:
    """Whether the trail already shows that this person is editing the draft."""
    return bool(stored.edited_by_id == actor.pk and stored.audited_at and timezone.now() - stored.audited_at < SITTING)


def open_sitting(actor: Account, stored: Budget, edited: Budget) -> None:
    """Call before `edited` is saved over `stored`."""
    close_sitting(stored)
    trail.record(actor, "edited", edited, changes_to(edited, state_of(stored), state_of(edited)))
    edited.audited_state, edited.audited_at = state_of(edited), timezone.now()
    edited.save(update_fields=["audited_state", "audited_at"])
