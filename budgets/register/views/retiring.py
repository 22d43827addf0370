"""The pages that retire a record of the register, or withdraw a certificate or a verification."""

from django.utils.translation import gettext_lazy as _

from budgets.register.services import set_withdrawn
from labunc.records.retiring import Retiring

RETIRING = Retiring(_("It is no longer offered. What relies on it stays, and is warned."))
WITHDRAWING = Retiring(
    _("It stays on record, and the one before it is in force again."), _("Withdraw"), service=set_withdrawn
)
