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
    """Write an audit entry for the autosaved edits that have none yet. The caller holds the row's lock."""
    if stored.audited_state is None:
        return
    if changes := changes_to(stored, stored.audited_state, state_of(stored)):
        trail.entry(stored.edited_by, "edited", stored, changes, at=stored.updated_at).save()
    stored.audited_state = stored.audited_at = None
    stored.save(update_fields=["audited_state", "audited_at"])


def is_sitting(actor: Account, stored: Budget) -> bool:
    """Return whether the audit trail already shows that this person is editing the draft."""
    if stored.edited_by_id != actor.pk or stored.audited_at is None:
        return False
    return timezone.now() - stored.audited_at < SITTING


def open_sitting(actor: Account, stored: Budget, edited: Budget) -> None:
    """Audit the first save of a sitting, and remember its state. Call it before `edited` is saved over `stored`."""
    close_sitting(stored)
    changes = changes_to(edited, state_of(stored), state_of(edited))
    trail.record(actor, "edited", edited, changes)
    edited.audited_state = state_of(edited)
    edited.audited_at = timezone.now()
    edited.save(update_fields=["audited_state", "audited_at"])
