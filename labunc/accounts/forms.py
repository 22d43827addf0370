"""Forms for the first administrator, for accounts and for API tokens."""

from typing import Any

from django import forms
from django.contrib.auth.forms import AdminUserCreationForm, BaseUserCreationForm
from django.utils.translation import gettext_lazy as _

from labunc.accounts.models import Account
from labunc.accounts.roles import Role
from labunc.accounts.services import USUAL_TOKEN_DAYS
from labunc.records.forms import RecordForm

PASSWORD_HELP = "At least 10 characters, and not a common password."


class SetupForm(BaseUserCreationForm[Account]):
    """Creates the first administrator, and names the laboratory."""

    laboratory = forms.CharField(label=_("Name of the laboratory"), max_length=200, required=False)
    field_order = ["laboratory"]

    class Meta:
        model = Account
        fields = ["name", "username"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["password1"].help_text = PASSWORD_HELP
        self.fields["password2"].help_text = ""


class NewAccountForm(AdminUserCreationForm[Account]):
    """Creates an account: with a password for a person, and without one for a LIMS."""

    usable_password = None  # type: ignore[assignment]  # the role decides

    class Meta:
        model = Account
        fields = ["name", "username", "role"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["password1"].help_text = f"{PASSWORD_HELP} A LIMS needs none: it uses a token."
        self.fields["password2"].help_text = ""

    def validate_passwords(self, *args: Any, **kwargs: Any) -> None:
        """Require a password unless the account is a LIMS. Django reads that choice from `usable_password`."""
        is_lims = self.cleaned_data.get("role") == Role.LIMS
        self.cleaned_data["usable_password"] = "false" if is_lims else "true"
        super().validate_passwords(*args, **kwargs)


class AccountForm(RecordForm[Account]):
    """Changes an account's name and role, or switches it off."""

    class Meta:
        model = Account
        fields = ["name", "role", "is_active"]


class TokenForm(forms.Form):
    """Asks for the label and the lifetime of a new API token."""

    label = forms.CharField(label=_("What it is for"), max_length=100)
    days = forms.IntegerField(label=_("Valid for, days"), min_value=1, max_value=3650, initial=USUAL_TOKEN_DAYS)
