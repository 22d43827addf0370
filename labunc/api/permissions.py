"""The API's permission class, which checks the rights of the account's role."""

from typing import cast

from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from labunc.accounts.models import Account
from labunc.accounts.roles import Right, require


def actor_of(request: Request) -> Account:
    """Return the account that made the request. `HasRight` has turned away anyone who is not signed in."""
    return cast(Account, request.user)


class HasRight(BasePermission):
    """Requires the view's `right_to_read` or `right_to_change`, according to the HTTP method.

    A view that forgets to name one is for administrators only.
    """

    def has_permission(self, request: Request, view: object) -> bool:
        if not request.user.is_authenticated:
            return False
        attribute = "right_to_read" if request.method in SAFE_METHODS else "right_to_change"
        require(request.user, getattr(view, attribute, Right.ADMINISTER))
        return True
