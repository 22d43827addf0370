"""Who may do what."""

from enum import StrEnum

from django.core.exceptions import PermissionDenied
from django.db import models
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    VIEWER = "viewer", _("Viewer")
    ANALYST = "analyst", _("Analyst")
    QA = "qa", _("QA manager")
    ADMIN = "admin", _("Administrator")
    LIMS = "lims", _("LIMS")


class Right(StrEnum):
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
    return bool(getattr(account, "is_active", False)) and right in RIGHTS.get(getattr(account, "role", ""), ())


def require(account: object, right: Right) -> None:
    if not may(account, right):
        roles = ", ".join(str(Role(role).label) for role, rights in RIGHTS.items() if right in rights)
        raise PermissionDenied(f"Your role does not allow this. It needs one of: {roles}.")
