from typing import cast

from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from labunc.accounts.models import Account
from labunc.accounts.roles import Right, require


def actor_of(request: Request) -> Account:
    """Who is asking. `HasRight` has already turned away anyone who is not signed in."""
    return cast(Account, request.user)


class HasRight(BasePermission):
    """A view names `right_to_read` and `right_to_change`. One that forgets is for administrators only."""

    def has_permission(self, request: Request, view: object) -> bool:
        if not request.user.is_authenticated:
            return False
        attribute = "right_to_read" if request.method in SAFE_METHODS else "right_to_change"
        require(request.user, getattr(view, attribute, Right.ADMINISTER))
        return True
