"""Saving a record with its audit entry, in one transaction."""

from collections.abc import Container, Iterable
from typing import TypeVar

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import IntegrityError, transaction

from labunc.accounts.models import Account
from labunc.accounts.roles import Right, require
from labunc.audit import trail
from labunc.audit.changes import Change, changes_to, state_of
from labunc.calc.refusal import Fault, Refusal
from labunc.errors import Conflict, Stale
from labunc.records.models import Record, Retirable

R = TypeVar("R", bound=Record)
T = TypeVar("T", bound=Retirable)


def locked(record: R) -> R:
    """The record as it is now, held against other writers until the transaction ends."""
    return record.__class__._default_manager.select_for_update(no_key=True).get(pk=record.pk)


def require_version(current: Record, seen: int) -> None:
    if current.version != seen:
        raise Stale(f"Someone else has changed this {current._meta.verbose_name} since you opened it.")


def require_in_use(record: Record) -> None:
    if isinstance(record, Retirable) and record.retired:
        raise Conflict(f"This {record._meta.verbose_name} is retired. Bring it back before changing it.")


def check(record: Record, *, only: Container[str] | None = None) -> None:
    """The model's own validation, which pages and API thus share. `only` spares the queries of the other fields."""
    unchanged = [] if only is None else [field.name for field in record._meta.fields if field.name not in only]
    try:
        record.full_clean(exclude=unchanged, validate_constraints=only is None)
    except ValidationError as error:
        found = error.message_dict.items()
        faults = (Fault("" if name == NON_FIELD_ERRORS else name, text) for name, texts in found for text in texts)
        raise Refusal.of(faults) from None


@transaction.atomic
def store(actor: Account | None, record: R, reason: str = "", action: str = "", parts: Iterable[Change] = ()) -> R:
    """Validate, save and audit, with any changes to the record's `parts`. The caller has checked the right."""
    is_new, before = record._state.adding, {}
    if not is_new:
        current = locked(record)
        require_version(current, record.version)
        before = state_of(current)
    check(record)
    changes = [*changes_to(record, before, state_of(record)), *parts]
    if is_new or changes or action:
        record.version += 1
        try:
            record.save()
        except IntegrityError as error:  # it passed `check`, so its twin was saved in the same moment
            raise Conflict(f"Someone else has just saved a {record._meta.verbose_name} like this one.") from error
        trail.record(actor, action or ("created" if is_new else "changed"), record, changes, reason)
    return record


def save_record(actor: Account, record: R, right: Right = Right.DRAFT, reason: str = "") -> R:
    require(actor, right)
    require_in_use(record)
    return store(actor, record, reason)


def touch(actor: Account, record: Record, action: str, changes: list[Change], reason: str = "") -> None:
    """A change to a record's parts is a change to the record, which the caller has `locked`."""
    record.version += 1
    record.save()
    trail.record(actor, action, record, changes, reason)


@transaction.atomic
def set_retired(actor: Account, record: T, retired: bool, right: Right = Right.DRAFT, reason: str = "") -> T:
    require(actor, right)
    record = locked(record)
    if record.retired == retired:
        return record
    record.retired = retired
    return store(actor, record, reason, "retired" if retired else "brought back")
