"""Draft → submitted → approved or returned; later superseded or retired.

Each step locks the row and checks its status and version, so of two that race, exactly one wins.
"""

from abc import ABC, abstractmethod
from typing import Any, Generic, TypeVar

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from labunc import __version__
from labunc.accounts.models import Account
from labunc.accounts.roles import Right, require
from labunc.errors import Conflict
from labunc.laboratory.models import Laboratory
from labunc.records.documents import fingerprint
from labunc.records.services import locked, require_version, store
from labunc.review.models import OPEN, Reviewed, Status

R = TypeVar("R", bound=Reviewed)

FORMAT_VERSION = 1


def locked_as(record: R, *allowed: Status) -> R:
    current = locked(record)
    if current.status not in allowed:
        name = f"This {record._meta.verbose_name} is {'a draft' if current.is_draft else current.status}"
        advice = {Status.APPROVED: " To change it, start a new revision.", Status.SUBMITTED: " It awaits review."}
        raise Conflict(f"{name}, so that cannot be done.{advice.get(Status(current.status), '')}")
    require_version(current, record.version)
    return current


def is_own_work(actor: Account, record: Reviewed) -> bool:
    return record.author_id == actor.pk or record.editors.filter(pk=actor.pk).exists()


class Workflow(ABC, Generic[R]):
    @abstractmethod
    def freeze(self, record: R) -> dict[str, Any]:
        """The self-contained document to approve, or a Refusal. It may also update the record's fields."""

    @abstractmethod
    def copy(self, actor: Account, record: R, reason: str, **revision: Any) -> R:
        """Store a new draft with this record's content and the given series and revision."""

    def check_approval(self, record: R) -> None:
        """Raise a Conflict where this revision must not be approved now."""

    def after_step(self, record: R) -> None:
        """Called in the transaction of every change of status."""

    @transaction.atomic
    def submit(self, actor: Account, record: R, comment: str = "") -> R:
        require(actor, Right.DRAFT)
        record = locked_as(record, Status.DRAFT)
        return self._submit(actor, record, comment, self.freeze(record))

    def _submit(self, actor: Account, record: R, comment: str, frozen: dict[str, Any]) -> R:
        record.snapshot = {"format_version": FORMAT_VERSION, "software_version": __version__} | frozen
        record.fingerprint = fingerprint(record.snapshot)
        record.submitted_by, record.submitted_at, record.submit_comment = actor, timezone.now(), comment
        record.reviewed_by, record.reviewed_at, record.review_comment = None, None, ""
        return self._step(actor, record, Status.SUBMITTED, "submitted", comment)

    @transaction.atomic
    def withdraw(self, actor: Account, record: R, comment: str = "") -> R:
        require(actor, Right.DRAFT)
        return self._reopen(actor, locked_as(record, Status.SUBMITTED), "withdrew", comment)

    @transaction.atomic
    def reject(self, actor: Account, record: R, comment: str = "") -> R:
        require(actor, Right.APPROVE)
        record = locked_as(record, Status.SUBMITTED)
        record.reviewed_by, record.reviewed_at, record.review_comment = actor, timezone.now(), comment
        return self._reopen(actor, record, "returned", comment)

    @transaction.atomic
    def approve(self, actor: Account, record: R, comment: str = "") -> R:
        require(actor, Right.APPROVE)
        record = locked_as(record, Status.SUBMITTED)
        record.self_approved = is_own_work(actor, record)
        if record.self_approved and Laboratory.current().second_person_approves:
            raise PermissionDenied("You wrote or edited this revision, so someone else must approve it.")
        if not record.is_intact:
            raise Conflict("What is stored no longer matches the fingerprint taken at submission.")
        self.check_approval(record)
        for earlier in record.revisions().filter(status=Status.APPROVED).select_for_update(no_key=True):
            self._step(actor, earlier, Status.SUPERSEDED, "superseded", f"By revision {record.revision}")
        record.reviewed_by, record.reviewed_at, record.review_comment = actor, timezone.now(), comment
        return self._step(actor, record, Status.APPROVED, "approved", comment)

    @transaction.atomic
    def revise(self, actor: Account, record: R, comment: str = "") -> R:
        """The approved revision stays in force until the new one is approved."""
        require(actor, Right.DRAFT)
        record = locked_as(record, Status.APPROVED, Status.SUPERSEDED, Status.RETIRED)
        if unfinished := record.revisions().filter(status__in=OPEN).first():
            raise Conflict(f"Revision {unfinished.revision} is already under way. Carry on with that one.")
        latest = record.revisions()[0]
        draft = self.copy(actor, record, comment, series=record.series, revision=latest.revision + 1)
        if not record.was_approved:  # a discarded draft: nobody has reviewed what its writers put in
            draft.editors.add(record.author, *record.editors.all())
        return draft

    @transaction.atomic
    def retire(self, actor: Account, record: R, comment: str = "") -> R:
        """An analyst can discard a draft; only QA can take an approved revision out of use."""
        require(actor, Right.DRAFT)
        record = locked_as(record, Status.DRAFT, Status.APPROVED)
        if not record.is_draft:
            require(actor, Right.APPROVE)
        return self._step(actor, record, Status.RETIRED, "discarded" if record.is_draft else "retired", comment)

    def _reopen(self, actor: Account, record: R, action: str, comment: str) -> R:
        record.snapshot, record.fingerprint = None, ""
        return self._step(actor, record, Status.DRAFT, action, comment)

    def _step(self, actor: Account, record: R, status: Status, action: str, comment: str) -> R:
        record.status = status
        self.after_step(store(actor, record, comment, action))
        return record
