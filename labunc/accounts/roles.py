"""Roles and permissions: each account has one `Role`, which grants a fixed set of `Right`s."""

from enum import StrEnum

from django.core.exceptions import PermissionDenied
from django.db import models
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    """The kind of an account, which decides its rights."""

    VIEWER = "viewer", _("Viewer")
    ANALYST = "analyst", _("Analyst")
    QA = "qa", _("QA manager")
    ADMIN = "admin", _("Administrator")
    LIMS = "lims", _("LIMS")


class Right(StrEnum):
    """A permission that a view or a service can require."""

    CALCULATE = "calculate"
    READ_RESULTS = "read_results"
    POST_RESULTS = "post_results"
    READ = "read"
    DRAFT = "draft"
    APPROVE = "approve"
    ADMINISTER = "administer"


_VIEWER = {Right.CALCULATE, Right.READ_RESULTS, Right.READ}
_ANALYST = _VIEWER | {Right.DRAFT, Right.POST_RESULTS}
RIGHTS: dict[str, set[Right]] = {
    Role.VIEWER: _VIEWER,
    Role.ANALYST: _ANALYST,
    Role.QA: _ANALYST | {Right.APPROVE},
    Role.ADMIN: set(Right),
    Role.LIMS: {Right.CALCULATE, Right.READ_RESULTS, Right.POST_RESULTS},
}


def may(account: object, right: Right) -> bool:
    """Return whether the account is active and its role grants the right. An anonymous user has no rights."""
    if not getattr(account, "is_active", False):
        return False
    role = getattr(account, "role", "")
    return right in RIGHTS.get(role, ())


def require(account: object, right: Right) -> None:
    """Raise `PermissionDenied` unless the account has the right. The message names the roles that do."""
    if may(account, right):
        return
    roles = [Role(role) for role, rights in RIGHTS.items() if right in rights]
    labels = ", ".join(str(role.label) for role in roles)
    raise PermissionDenied(f"Your role does not allow this. It needs one of: {labels}.")
