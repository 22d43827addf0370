"""The buttons of review/panel.html."""

from typing import Any

from django import forms
from django.http import Http404, HttpResponse
from django.utils.translation import gettext_lazy as _

from labunc.accounts.models import Account
from labunc.calc.refusal import Refusal
from labunc.laboratory.models import Laboratory
from labunc.review.models import OPEN, Reviewed
from labunc.review.workflow import Workflow, is_own_work
from labunc.web.pages import Request, act

DONE = {
    "submit": _("Submitted for review."),
    "withdraw": _("Withdrawn; it is a draft again."),
    "approve": _("Approved."),
    "reject": _("Returned to its author."),
    "revise": _("This is the new revision. The approved one stays in force until this one is approved."),
    "retire": _("Retired."),
}


class StepForm(forms.Form):
    step = forms.ChoiceField(choices=list(DONE.items()))
    comment = forms.CharField(max_length=5000, required=False)
    seen = forms.IntegerField(min_value=0)


def take_step(request: Request, workflow: Workflow[Any], record: Reviewed) -> HttpResponse:
    form = StepForm(request.POST)
    if not form.is_valid() and form.errors.keys() != {"comment"}:
        raise Http404
    step, record.version = form.cleaned_data["step"], form.cleaned_data["seen"]

    def take() -> Any:
        if form.errors:
            raise Refusal("comment", f"The comment cannot be kept. {form.errors['comment'][0]!s}")
        if step == "reject" and not form.cleaned_data["comment"]:
            raise Refusal("comment", "Say in the comment what should change.")
        return getattr(workflow, step)(request.user, record, form.cleaned_data["comment"])

    return act(request, take, record, DONE[step])


def review_context(account: Account, record: Reviewed) -> dict[str, Any]:
    revisions = list(record.revisions().defer("snapshot"))
    return {
        "record": record,
        "revisions": revisions,
        "under_way": next((other for other in revisions if other.status in OPEN and other != record), None),
        "needs_someone_else": Laboratory.current().second_person_approves and is_own_work(account, record),
    }
